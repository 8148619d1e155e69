# yaml-language-server: $schema=drill.schema.json
id: memory-leak
title: Memory leak
topic: resources
difficulty: hard
victims: [api]
page: blip

inject:
  - set env deploy/{victim} RECEIPT_CACHE_ENTRIES=50000
evidence:
  - run: describe pods -l app={victim}
    shows: Reason:\s+OOMKilled
  - run: logs -l app={victim} --previous --tail=40
    shows: cache_entries=[1-9]\d
recordSeconds: 45
fix:
  - set env deploy/{victim} RECEIPT_CACHE_ENTRIES=3
mended:
  - run: set env deploy/{victim} --list
    lacks: ^(RECEIPT_CACHE_ENTRIES=0*(1[6-9]|[2-9]\d|[1-9]\d{2,})|CACHE_POLICY=keep-all)$
    otherwise: the memory of {victim} still grows with every order

hints:
  - Look at the RESTARTS column.
  - 'Describe the pod. How did the container last end: with which reason, and which exit code?'
  - It served well for a while before it died. In `logs --previous`, follow the runtime stats over time.
debrief:
  mechanism: >-
    The receipt cache of {victim} may hold 50,000 entries of 3 MiB each, so memory grows with each order until the
    kernel kills the container. It restarts empty, looks healthy, and climbs again.
  fix: Give the cache a bound that fits in memory. A higher limit only stretches the time between kills.
  trap: >-
    The last state is the same `OOMKilled` as for a limit that is too low. The difference is the shape: a steady climb
    under steady load. Replicas that start together also die together.
  prevention: >-
    Bound every cache and queue, and watch memory through a long test. For a slow leak, `predict_linear` on
    `container_memory_working_set_bytes` warns before the first kill.
  alert: |-
    increase(kube_pod_container_status_restarts_total[15m]) > 0
      and on (namespace, pod, container) kube_pod_container_status_last_terminated_reason{reason="OOMKilled"} == 1

says:
  - the app leaks memory until it is OOMKilled
  - memory grows without bound
  - an unbounded cache eats the memory
  - the heap keeps climbing until it hits the limit
  - the variable `RECEIPT_CACHE_ENTRIES` is `50000`
  - the cache size is too big, so it holds too many receipts
  - the receipt cache never evicts its entries
  - it runs fine for a while, then runs out of memory
  - memory usage rises steadily over time, then OOM and restart
  - the log shows `cache_entries` going up
  - memory is never freed
  - it keeps using more and more RAM
  - the cache grows for ever
  - it is OOMKilled periodically as usage builds up
