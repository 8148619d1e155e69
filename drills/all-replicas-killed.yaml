# yaml-language-server: $schema=drill.schema.json
id: all-replicas-killed
title: All replicas were deleted at once
topic: lifecycle
difficulty: medium
victims: [api]
page: blip
noise: true

inject:
  - delete pods -l app={victim} --wait=false
evidence:
  - run: events
    shows: (Killing\s+Pod/{victim}-[^]*){2}
    lacks: ScalingReplicaSet\s+Deployment/{victim}
  - run: logs -l app=web --tail=400
    shows: status=502
  - run: get deploy {victim}
    shows: 2/2

hints:
  - All looks well now. Compare the ages of the pods.
  - RESTARTS is 0, so nothing crashed. What do the events say?
  - One workload lost pods with no rollout. How many were stopped, and how far apart?
debrief:
  mechanism: >-
    Every pod of {victim} was deleted at the same moment. The ReplicaSet replaced them at once, but until one passed
    its readiness probe the Service had no endpoints, and checkouts failed.
  fix: None is needed. To restart a service, use `rollout restart` with a rolling strategy.
  trap: 'A PodDisruptionBudget would not have helped: it holds back evictions, not deletions.'
  prevention: Limit who may delete pods in production, start quickly, and let clients retry what is safe to retry.
  alert: |-
    # The gap is shorter than a scrape interval, so count the pods that were replaced.
    count by (namespace, owner_name) (count_over_time(kube_pod_owner{owner_kind="ReplicaSet"}[5m]))
      >= 2 * count by (namespace, owner_name) (kube_pod_owner{owner_kind="ReplicaSet"})

says:
  - someone deleted all the pods
  - both pods were killed at the same time
  - every replica was killed and recreated, causing a short outage
  - all the pods went down together and came back
  - the endpoints were empty for a few seconds because all pods were deleted
  - kubectl delete pods wiped out the whole deployment
  - both replicas were replaced simultaneously
  - mass pod deletion
  - all of the pods are young, as they were terminated at once
  - the entire fleet was wiped in one go and respawned
  - all the pods were killed
  - all the replicas were restarted at the same time, leaving a gap
