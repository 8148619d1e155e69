id: evicted-storage
release: all-at-once

inject:
  - set resources {workload} -c {container} --requests=ephemeral-storage=1Ki --limits=ephemeral-storage=1Ki
evidence:
  - run: events
    shows: Evicted.*ephemeral
  - run: describe {workload}
    shows: ephemeral-storage:\s+1Ki
fix:
  - rollout undo {workload}
mended:
  - run: get {workload} -o jsonpath='{..limits.ephemeral-storage}'
    lacks: \b\d{1,3}(Ki|k)?\b
    otherwise: "{victim} still has a storage limit that its pods cannot keep"

hints:
  - Compare the ages of the pods. What became of the earlier ones?
  - Those pods were not restarted but replaced. The events say who ended them.
  - Memory is not the only thing that a pod can use too much of. Read all of its limits, and mind the units.
debrief:
  mechanism: >-
    The `ephemeral-storage` limit of {victim} was set to `1Ki`: someone meant `1Gi`. A container's log and its own
    files count against it, so the kubelet evicts each pod at its next check. The {podOwner} makes another, and the
    same happens again. {rolloutIfRunning}
  fix: Roll back, or raise the limit.
  prevention: Set a minimum for each container with a LimitRange, so that the mistake is refused at once.
  alert: |-
    # The kubelet counts evictions for each node.
    increase(kubelet_evictions{eviction_signal=~"ephemeral.*"}[15m]) > 0

says:
  - evicted for ephemeral storage
  - the ephemeral-storage limit is only `1Ki`
  - the disk limit is tiny, so the kubelet evicts every pod
  - wrong unit in the storage limit
