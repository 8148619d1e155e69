# yaml-language-server: $schema=drill.schema.json
id: oom-limit
title: Memory limit is below what the app needs
topic: resources
difficulty: easy
victims: [api, web]
page: errors

inject:
  # The price list alone takes 23Mi, so no build of Node fits beside it.
  - set resources deploy/{victim} --requests=memory=24Mi --limits=memory=24Mi
evidence:
  - run: get pods -l app={victim}
    shows: 0/1\s+\S+\s+[1-9]
  - run: describe pods -l app={victim}
    shows: Reason:\s+OOMKilled
fix:
  - set resources deploy/{victim} --limits=memory=124Mi

hints:
  - Look at the RESTARTS column.
  - 'Describe the pod. How did the container last end: with which reason, and which exit code?'
  - >-
    It dies while starting, before it has served anything. Compare its limits with the previous revision.
debrief:
  mechanism: >-
    The memory limit of {victim} was set below what it needs to load its price list. The kernel kills it soon after
    every start: reason `OOMKilled`, exit code 137.
  fix: Raise the limit above the real peak.
  trap: >-
    The kernel sends no SIGTERM first, so the log just stops. The container dies between two samples, so `top` and
    dashboards never show the peak.
  prevention: Size limits from the measured peak, start-up included, with room to spare.
  alert: |-
    increase(kube_pod_container_status_restarts_total[15m]) > 0
      and on (namespace, pod, container) kube_pod_container_status_last_terminated_reason{reason="OOMKilled"} == 1

says:
  - the memory limit is too low
  - OOMKilled because the limit is too small
  - not enough memory for the container to start
  - the app needs more memory than its limit allows
  - OOMKilled right at startup, on every start
  - the memory limit is 24Mi, so the kernel kills it with 137
  - it needs more memory
  - it exceeds its memory limit immediately
  - an undersized limit, not a leak
  - wrong memory limit
  - the app does not fit in its memory limit
  - it hits the memory limit and is OOM killed
  - it is OOMKilled while it loads the `price list`
  - it runs out of memory as soon as it starts
