# yaml-language-server: $schema=drill.schema.json
id: pod-killed
title: One pod was deleted
topic: lifecycle
difficulty: easy
victims: [api]
page: unconfirmed
noise: true

inject:
  - delete pod {pod}
evidence:
  - run: events
    shows: Killing\s+Pod/{victim}-
    lacks: ScalingReplicaSet\s+Deployment/{victim}
  - run: events
    shows: SuccessfulCreate\s+ReplicaSet/{victim}-
  - run: get deploy {victim}
    shows: 2/2

hints:
  - All looks well now. Compare the ages of the pods.
  - RESTARTS is 0, so nothing crashed. What do the events say?
  - One workload lost a pod with no rollout, probe failure or eviction before it. How many pods did it lose?
debrief:
  mechanism: >-
    One pod of {victim} was deleted. Its ReplicaSet saw one too few and made another, while the second replica kept
    serving. The events show `Killing`, then `SuccessfulCreate`.
  fix: None is needed. The API server's audit log says who deleted it.
  trap: >-
    A replaced pod has no restarts and no previous logs. The events are the only trace, and they expire after an hour.
  prevention: Run at least two replicas, and ship events and audit logs somewhere that keeps them.
  alert: |-
    count by (namespace, owner_name) (count_over_time(kube_pod_owner{owner_kind="ReplicaSet"}[15m]))
      > count by (namespace, owner_name) (kube_pod_owner{owner_kind="ReplicaSet"})

says:
  - someone deleted a pod
  - a single replica was killed and the ReplicaSet replaced it
  - kubectl delete pod on one of the replicas
  - one pod was killed and came back by itself
  - a pod was deleted and recreated while the other kept serving
  - chaos monkey took out one pod
  - one of the pods is young because it was just replaced
  - a pod was terminated by hand and it healed
  - the pod got deleted
  - someone killed one of the pods
  - a replica was deleted and a new one came back
  - a pod was killed and recreated
  - someone killed a pod
  - one replica was briefly lost and replaced
