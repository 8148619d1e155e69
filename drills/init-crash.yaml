# yaml-language-server: $schema=drill.schema.json
id: init-crash
title: Init container fails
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
            - name: migrate
              image: postgres:17-alpine
              command: [psql, -h, db, -U, shop, -c, "ALTER TABLE orders ADD COLUMN region text NOT NULL"]
              env:
                - {name: PGCONNECT_TIMEOUT, value: "3"}
                - {name: PGPASSWORD, valueFrom: {secretKeyRef: {name: db-credentials, key: password}}}
              resources: {requests: {cpu: 20m}, limits: {memory: 32Mi}}
              securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}'
evidence:
  - run: get pods -l app={victim}
    shows: Init:(Error|CrashLoopBackOff)\s+[1-9]
  - run: logs -l app={victim} -c migrate
    shows: contains null values
fix:
  - rollout undo deploy/{victim}

hints:
  - A pod has a node but is not serving. How far did its start get?
  - The STATUS begins with `Init:`. The main container has no logs yet, but another one has.
  - Read the logs with `-c migrate`.
debrief:
  mechanism: >-
    A new init container in {victim} runs a migration that adds a `NOT NULL` column to a table with rows in it.
    PostgreSQL refuses, the init container exits with an error, and the main container never starts.
  fix: Roll back, then give the column a default.
  trap: >-
    Plain `logs` only says that the container is waiting to start. The migration passed in testing because the table
    there was empty.
  prevention: Run migrations once, as a Job before the rollout, and try them on data like production's.
  alert: |-
    increase(kube_pod_init_container_status_restarts_total[15m]) > 2

says:
  - the init container crashes
  - the migration fails
  - Init:CrashLoopBackOff
  - the migrate init container exits with an error
  - a broken database migration keeps the main container from starting
  - the init step exits 1 again and again
  - the schema migration hits a SQL error
  - bad migration in the init container
  - the migration adds a `NOT NULL` column with no default
  - the new column contains `null values`
  - the migration cannot be applied, so the pod never gets past init
  - the step that runs before the app dies every time
  - Init:Error
