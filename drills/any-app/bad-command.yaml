id: bad-command
release: all-at-once

inject:
  - |-
    patch {workload} -p '{"spec":{"template":{"spec":{"containers":[{"name":"{container}","command":["run-service"]}]}}}}'
evidence:
  - run: get pods -l '{selector}'
    shows: RunContainerError|CreateContainerError|StartError|CrashLoopBackOff
  - run: describe pods -l '{selector}'
    shows: executable file .*not found
fix:
  - rollout undo {workload}

hints:
  - A pod has a node but is not serving. How far did its start get?
  - There are no logs, because the program never ran. The pod's events have the runtime's message.
  - Compare `Command` with that of the previous revision.
debrief:
  mechanism: >-
    The command of {victim} names `run-service`, which the image does not have. The runtime fails before there is any
    process. containerd reports `StartError` with exit code 128, and CRI-O reports `CreateContainerError`.
    {rolloutIfNeverReady}

says:
  - wrong container command
  - the command runs `run-service`, which does not exist
  - the image has no such executable
