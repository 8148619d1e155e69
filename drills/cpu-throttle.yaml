# yaml-language-server: $schema=drill.schema.json
id: cpu-throttle
title: CPU limit is too low
topic: resources
difficulty: hard
victims: [api]
page: slow

inject:
  - set resources deploy/{victim} --limits=cpu=30m
evidence:
  - run: logs -l app={victim}
    shows: POST /orders status=201 duration_ms=([5-9]\d\d|\d{4})
  - run: describe pods -l app={victim}
    shows: Limits:\s+cpu:\s+30m
recordSeconds: 30
fix:
  - set resources deploy/{victim} --limits=cpu=500m
mended:
  - run: get deploy/{victim} -o jsonpath='{.spec.template.spec.containers[0].resources.limits.cpu}'
    lacks: ^[1-4]?\dm$
    otherwise: each pod of {victim} is still throttled by its CPU limit

hints:
  - 'Nothing has crashed. Follow `duration_ms` through the logs: where is the time spent?'
  - >-
    The slow component is not waiting for another. What do its resources allow it to use? Compare that with `top pods`,
    if the cluster has metrics.
  - >-
    Its usage cannot rise above a ceiling. `exec` a `cat` of `/sys/fs/cgroup/cpu.stat`, or of
    `/sys/fs/cgroup/cpu/cpu.stat` on cgroup v1.
debrief:
  mechanism: >-
    {victim} has a CPU limit of `30m`: 3 ms of work in every 100 ms. An order takes about 20 ms of CPU, so the kernel
    pauses the container again and again, and each order takes most of a second or more.
    The first errors came from the release itself: the strategy
    `Recreate` stops every old pod before it starts a new one.
  fix: Raise or remove the CPU limit.
  trap: >-
    There are no restarts and no events, and usage looks tiny because it is capped. Bursts are throttled even when the
    average is below the limit.
  prevention: >-
    Set CPU requests from measurements, be wary of CPU limits on services that must answer fast, and graph throttling.
  alert: |-
    rate(container_cpu_cfs_throttled_periods_total{container!=""}[5m])
      / rate(container_cpu_cfs_periods_total{container!=""}[5m]) > 0.25

says:
  - CPU throttling
  - the container is throttled at its CPU limit
  - it is slow because it is starved of CPU
  - CPU usage is pinned at the limit
  - the CPU limit is only 30m
  - CFS throttling, nr_throttled climbs in cpu.stat
  - too little CPU makes the latency high
  - it is being throttled
  - it needs more CPU than its limit allows
  - wrong CPU limit
  - the CPU is maxed out
  - it hits its CPU limit and responds slowly
  - it is slow, as it does not get enough CPU
