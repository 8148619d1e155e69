# yaml-language-server: $schema=drill.schema.json
id: init-wait
title: Init container waits for a wrong host for ever
topic: startup
difficulty: medium
victims: [api]
involves: [db]
page: errors

inject:
  - |-
    patch deploy/{victim} -p '
    spec:
      template:
        spec:
          initContainers:
            - name: wait-for-db
              image: postgres:17-alpine
              command: [sh, -c, "trap exit INT TERM; until pg_isready -h postgres -U shop -t 2; do sleep 2; done"]
              resources: {requests: {cpu: 20m}, limits: {memory: 32Mi}}
              securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}'
evidence:
  - run: get pods -l app={victim}
    shows: Init:0/1
  - run: logs -l app={victim} -c wait-for-db
    shows: postgres:5432 - no response
fix:
  - rollout undo deploy/{victim}

hints:
  - A pod has a node but is not serving. How far did its start get?
  - 'Nothing has crashed. An init container is still running: what is it doing?'
  - Compare the host in the logs of `-c wait-for-db` with `get services`.
debrief:
  mechanism: >-
    An init container in {victim} waits for a host called `postgres`, but the Service is called `db`. The loop has no
    deadline, so the pod stays at `Init:0/1` for ever.
  fix: Wait for the right host, or remove the init container.
  trap: It looks as though the database were down. There are no restarts and no warning events.
  prevention: Give every wait a deadline. Better still, let the application retry its own connections.
  alert: |-
    kube_pod_init_container_status_running == 1
      and on (namespace, pod) (time() - kube_pod_created > 600)

says:
  - the init container is stuck waiting
  - wait-for-db polls the wrong hostname
  - the init container never finishes, as the host it waits for does not exist
  - stuck at Init:0/1 waiting for a service that is not there
  - the init container hangs on a name that does not resolve
  - typo in the database host that the init container checks
  - the init container loops for ever looking for the database
  - it runs `pg_isready` against postgres, which should be db
  - the init container gets no response from `postgres:5432`
  - the init step is blocked on a dependency that will never come
  - the init container points at the wrong service name
  - the init container cannot reach the host it is waiting for
  - the wait loop never ends because the host name is wrong
  - a script before the app starts waits for a host that will never appear
