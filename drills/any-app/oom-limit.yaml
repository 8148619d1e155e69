id: oom-limit
release: all-at-once

inject:
  - set resources {workload} -c {container} --requests=memory=1Mi --limits=memory=1Mi
evidence:
  # A runtime may be killed while it starts the container, or refuse so low a limit.
  - run: describe pods -l '{selector}'
    shows: OOMKilled|OOM-killed|memory limit.*too low|unable to set memory limit
  - run: describe {workload}
    shows: memory:\s+1Mi
fix:
  - rollout undo {workload}

hints:
  - Start with the pods. Does every container start, and stay up?
  - Describe the pod. What do its events and its last state say about how it ended?
  - It dies while starting, before it has served anything. Read its limits, and mind the unit.
debrief:
  mechanism: >-
    The memory limit of {victim} was set to `1Mi`: someone meant `1Gi`. The kernel kills whatever goes over it. That
    shows as `OOMKilled`, or as an error of the runtime, which cannot even start a process within the limit.
    {rolloutIfCrashing}
  alert: |-
    # A container that is killed before it starts has no last state, so look at the limit itself.
    kube_pod_container_resource_limits{resource="memory"} < 16 * 1024 * 1024

says:
  - the memory limit is too low
  - the memory limit is only `1Mi`
  - the container init is OOM-killed, as the limit is tiny
  - the runtime is unable to set the memory limit, because it is below the usage
  - wrong unit in the memory limit
