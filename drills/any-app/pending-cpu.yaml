id: pending-cpu
release: all-at-once

inject:
  # The limit is set too, because a request may not be above it.
  - set resources {workload} -c {container} --requests=cpu=2500 --limits=cpu=2500
evidence:
  - run: get pods -l '{selector}'
    shows: Pending
  - run: describe pods -l '{selector}'
    shows: Insufficient cpu
fix:
  - rollout undo {workload}

debrief:
  mechanism: >-
    {victim} requests `2500` CPUs: someone forgot the `m`. The scheduler compares requests with what each node has
    left to allocate, finds no node that fits, and the pod stays `Pending`. {rolloutIfNeverReady}
