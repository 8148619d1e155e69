# yaml-language-server: $schema=drill.schema.json
id: pending-cpu
title: CPU request is more than any node has
topic: scheduling
difficulty: easy
victims: [api, web]
page: errors

inject:
  - delete resourcequota compute
  # With no limit of its own, a LimitRange's default limit would be below the request, and the pod would be invalid.
  - set resources deploy/{victim} --requests=cpu=2500 --limits=cpu=2500
evidence:
  - run: get pods -l app={victim}
    shows: Pending
  - run: describe pods -l app={victim}
    shows: Insufficient cpu
fix:
  - set resources deploy/{victim} --requests=cpu=20m --limits=cpu=500m

hints:
  - Are all the pods running? For any that is not, has it been given a node?
  - The scheduler explains every refusal in a FailedScheduling event.
  - Read the pod's requests, and mind the unit.
debrief:
  mechanism: >-
    {victim} requests `2500` CPUs: someone forgot the `m`. The scheduler compares requests with what each node has
    left to allocate, finds no node that fits, and the pod stays `Pending`.
  fix: Request what the container needs.
  trap: >-
    Idle nodes do not help, because scheduling counts requests and not usage. An autoscaler adds nothing either when
    no machine type is large enough.
  prevention: Set a maximum for each container with a LimitRange, so that the mistake is refused at once.
  alert: |-
    kube_pod_status_unschedulable > 0

says:
  - the CPU request is too high
  - insufficient cpu
  - no node has enough CPU for the pod
  - the pod asks for more cores than any node can offer
  - Pending because the requested CPU does not fit on any node
  - the resource requests exceed the allocatable capacity
  - oversized CPU request makes the pod unschedulable
  - the cluster does not have that much CPU to schedule it
  - it requests 2500 cores instead of 2500m
  - the pod is too big for the nodes
  - the scheduler cannot satisfy the CPU request
  - wrong CPU request
  - the nodes have no spare CPU left to place the pod
  - the resource requests are too large to schedule
