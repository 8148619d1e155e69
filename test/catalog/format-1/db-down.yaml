# yaml-language-server: $schema=drill.schema.json
id: db-down
title: Database is scaled to zero
topic: data
difficulty: easy
victims: [db]
page: errors

inject:
  - scale statefulset/db --replicas=0
evidence:
  - run: logs -l app=api
    shows: connecting to db:5432
  - run: get statefulset db
    shows: 0/0
fix:
  - scale statefulset/db --replicas=1

hints:
  - Whose log shows the first failure, and what is it trying to reach?
  - "`get pods` shows only what exists. Is something missing?"
  - Ask the StatefulSet how many replicas it wants.
debrief:
  mechanism: >-
    The db StatefulSet was scaled to zero. `db-0` is gone and its Service has no endpoints, so api cannot store
    orders. The PersistentVolumeClaim is still `Bound`, and the data is safe in it.
  fix: Scale it back to one. The new pod mounts the same volume.
  trap: >-
    Nothing is red: 0 of 0 replicas is a healthy StatefulSet, so alerts that compare ready with desired stay quiet.
  prevention: Limit who may scale stateful workloads, and alert on an absolute number of ready replicas.
  alert: |-
    kube_statefulset_status_replicas_ready{statefulset="db"} < 1

says:
  - the StatefulSet has 0 replicas
  - someone scaled the database down
  - the database is not running
  - the postgres pod is gone and only its volume is left
  - the database was shut down, so the api cannot connect
  - replicas was set to zero
  - postgres is down
  - the StatefulSet was scaled down and the Service has no endpoints
  - there is no database pod
  - the StatefulSet wants no pods
  - someone stopped postgres
  - the database has no running instance
