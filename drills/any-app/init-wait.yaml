id: init-wait
release: all-at-once

inject:
  # The synthetic customer's image, because the team's own may have no shell.
  # It goes last: every pod has a first init container, which must stay first.
  - |-
    patch {workload} --type=json -p '
    - op: add
      path: /spec/template/spec/initContainers/-
      value:
        name: wait-for-flags
        image: node:22-alpine
        command: [sh, -c, "trap exit TERM; until nc -z -w 2 flag-store.{namespace}.svc 8888; do echo waiting for flag-store:8888; sleep 2; done"]
        resources: {requests: {cpu: 10m, memory: 16Mi}, limits: {memory: 32Mi}}
        securityContext:
          runAsNonRoot: true
          runAsUser: 1000
          allowPrivilegeEscalation: false
          capabilities: {drop: [ALL]}
          seccompProfile: {type: RuntimeDefault}'
evidence:
  - run: get pods -l '{selector}'
    shows: Init:[1-9]\d*/\d
  - run: logs -l '{selector}' -c wait-for-flags
    shows: waiting for flag-store
fix:
  - rollout undo {workload}

hints:
  - A pod has a node but is not serving. How far did its start get?
  - 'Nothing has crashed. An init container is still running: what is it doing?'
  - Compare the host in the logs of `-c wait-for-flags` with `get services`.
debrief:
  mechanism: >-
    A new init container in {victim} waits for a host called `flag-store`, and no Service has that name. The loop has
    no deadline, so the main container never starts. {rolloutIfNeverReady}
  fix: Roll back, which removes the init container.
  trap: It looks as though a dependency were down. There are no restarts and no warning events.

says:
  - the init container is stuck waiting
  - the init container waits for `flag-store`, and there is no such Service
  - the init container `wait-for-flags` never finishes
