# yaml-language-server: $schema=drill.schema.json
id: evicted-storage
title: Pod exceeds its ephemeral-storage limit
topic: resources
difficulty: medium
victims: [worker]
page: unconfirmed

inject:
  - set env deploy/worker TRACE_DIR=/tmp/trace
evidence:
  - run: get pods -l app={victim}
    shows: Error|Evicted|Completed|ContainerStatusUnknown
  - run: events
    shows: Evicted.*ephemeral
fix:
  - set env deploy/worker TRACE_DIR-
mended:
  - run: get deploy/worker -o jsonpath='{..env[?(@.name=="TRACE_DIR")].value} {..limits.ephemeral-storage}'
    lacks: ^/\S+ (\d\d?|1[0-2]\d)Mi
    otherwise: the worker still writes more than its storage limit allows

hints:
  - There are more pods than there should be. What became of the old ones?
  - Those pods were not restarted but replaced. The events say who ended them.
  - >-
    Memory is not the only thing that a pod can use too much of. What does the worker write for each order?
debrief:
  mechanism: >-
    Tracing was switched on in the worker, which now writes megabytes for each order to its own file system. When that
    passes its `ephemeral-storage` limit, the kubelet evicts the pod. The ReplicaSet makes another, and the dead ones
    pile up.
  fix: Switch the tracing off, or give it the room that it needs.
  trap: >-
    The STATUS may read `Error` or `Completed`, and RESTARTS stays at 0. The word `Evicted` is in the events. The node
    itself has plenty of disk.
  prevention: >-
    Rotate what you write, send traces off the pod, and keep the limit so that one pod cannot fill a node.
  alert: |-
    # An evicted pod does not always keep the reason "Evicted". But the pods of a Deployment should never end.
    kube_pod_status_phase{phase=~"Failed|Succeeded"} == 1
      and on (namespace, pod) kube_pod_owner{owner_kind="ReplicaSet"}
      unless on (namespace, pod) kube_pod_deletion_timestamp

says:
  - evicted for ephemeral storage
  - the ephemeral-storage limit is too low
  - it writes too much to local disk and gets evicted
  - the emptyDir exceeds its sizeLimit
  - tracing was left on, and the trace files fill the disk
  - the variable `TRACE_DIR` makes it write traces
  - pod ephemeral local storage usage exceeds the total limit of containers
  - temp files pile up until the kubelet evicts the pod
  - the pod uses too much disk for its limit
  - logs fill the container's scratch space
  - it keeps writing files until it is evicted
  - evicted for its disk usage
  - the pod runs out of ephemeral storage
  - it fills its disk and is evicted
