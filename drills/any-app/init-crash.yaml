id: init-crash
release: all-at-once

inject:
  # The synthetic customer's image, because the team's own may have no shell.
  # It goes last: every pod has a first init container, which must stay first.
  - |-
    patch {workload} --type=json -p '
    - op: add
      path: /spec/template/spec/initContainers/-
      value:
        name: check-flags
        image: node:22-alpine
        command: [node, -e, "JSON.parse(process.env.FLAGS)"]
        env: [{name: FLAGS, value: "{\"search\": true,}"}]
        resources: {requests: {cpu: 10m, memory: 16Mi}, limits: {memory: 64Mi}}
        securityContext:
          runAsNonRoot: true
          runAsUser: 1000
          allowPrivilegeEscalation: false
          capabilities: {drop: [ALL]}
          seccompProfile: {type: RuntimeDefault}'
evidence:
  - run: get pods -l '{selector}'
    shows: Init:(Error|CrashLoopBackOff)\s+[1-9]
  - run: logs -l '{selector}' -c check-flags --tail=40
    shows: SyntaxError
fix:
  - rollout undo {workload}

hints:
  - A pod has a node but is not serving. How far did its start get?
  - The STATUS begins with `Init:`. The main container has no logs yet, but another one has.
  - Read the logs with `-c check-flags`.
debrief:
  mechanism: >-
    A new init container in {victim} checks a list of feature flags. The list is not valid JSON, so the init container
    exits with an error, and the main container never starts. {rolloutIfNeverReady}
  fix: Roll back.
  trap: Plain `logs` only says that the container is waiting to start. You must name the init container.
  prevention: Check settings in the pipeline, where a mistake stops the release and not the service.

says:
  - the init container crashes
  - the init container `check-flags` exits with an error
  - the init container fails with a `SyntaxError`
  - the init container cannot parse its flags, which are invalid JSON
  - a trailing comma in the JSON breaks the init step
