# yaml-language-server: $schema=drill.schema.json
id: bad-command
title: Start command does not exist
topic: startup
difficulty: easy
victims: [api, web]
page: errors

inject:
  - |-
    patch deploy/{victim} -p '{"spec":{"template":{"spec":{"containers":[{"name":"{victim}","command":["nodemon","/app/{victim}.mjs"]}]}}}}'
evidence:
  - run: get pods -l app={victim}
    shows: RunContainerError|CreateContainerError|StartError|CrashLoopBackOff
  - run: describe pods -l app={victim}
    shows: executable file .*not found
fix:
  - rollout undo deploy/{victim}

hints:
  - A pod has a node but is not serving. How far did its start get?
  - There are no logs, because the program never ran. The pod's events have the runtime's message.
  - Compare `Command` with that of a component that works.
debrief:
  mechanism: >-
    The command of {victim} names `nodemon`, a development tool that the image does not have. The runtime fails before
    there is any process. containerd reports `StartError` with exit code 128, and CRI-O reports `CreateContainerError`.
  fix: Correct the command, or roll back.
  trap: >-
    Empty logs look like a logging fault. Behind `sh -c` the same mistake gives exit code 127 and a line in the log.
  prevention: Keep the command in the image's ENTRYPOINT, and start each image once in the pipeline.
  alert: |-
    max by (namespace, pod) (
      kube_pod_container_status_waiting_reason{reason=~"RunContainerError|CreateContainerError"}
        or kube_pod_container_status_last_terminated_reason{reason="StartError"}
        or kube_pod_container_status_terminated_reason{reason="StartError"}
    ) > 0

says:
  - wrong container command
  - executable file not found in $PATH
  - the entrypoint points at a binary that is not in the image
  - the command runs `nodemon`, which does not exist
  - it should start node, but starts `nodemon`
  - RunContainerError because the executable is missing
  - 'StartError: exec failed, no such file or directory'
  - command not found, exit 127
  - the start script is missing, so the container cannot start
  - it tries to launch a program that the image does not ship
  - wrong path to the binary
  - the startup command is misspelled
  - the command cannot be executed
