# yaml-language-server: $schema=drill.schema.json
id: anti-affinity
title: Required pod anti-affinity cannot be met
topic: scheduling
difficulty: medium
victims: [api]
page: unconfirmed

inject:
  - |-
    patch deploy/{victim} -p '{"spec":{"template":{"spec":{"affinity":{"podAntiAffinity":{"requiredDuringSchedulingIgnoredDuringExecution":[{"labelSelector":{"matchLabels":{"app":"{victim}"}},"topologyKey":"kubernetes.io/os"}]}}}}}}'
evidence:
  - run: get pods -l app={victim}
    shows: Pending
  - run: describe pods -l app={victim}
    shows: didn't match pod anti-affinity rules
fix:
  - rollout undo deploy/{victim}

hints:
  - Are all the pods running? For any that is not, has it been given a node?
  - The scheduler explains every refusal in a FailedScheduling event.
  - One replica runs and its twin cannot. What do they demand of each other, and across which topology?
debrief:
  mechanism: >-
    {victim} requires its replicas to run in different topology domains, but its `topologyKey` has the same value on
    every node. The first pod takes the only domain, and the second can never be placed.
    The short burst of errors came from the release itself: the strategy
    `Recreate` stops every old pod before it starts a new one.
  fix: Roll back, or make the rule preferred and key it on the host name.
  trap: >-
    The service works on half its capacity, so nobody notices until the one pod goes. A required rule also stalls a
    rolling update when there are only as many domains as replicas.
  prevention: Spread pods with `topologySpreadConstraints` and `ScheduleAnyway`.
  alert: |-
    kube_pod_status_unschedulable > 0

says:
  - pod anti-affinity
  - hard anti-affinity rule with more replicas than nodes
  - the pods may not be scheduled alongside each other
  - the nodes did not match pod anti-affinity rules
  - the replicas refuse to share a node and there are not enough nodes
  - a rule demands one pod per node, so the extra pod stays Pending
  - the topologyKey is `kubernetes.io/os`, which is the same on every node
  - wrong topologyKey
  - the pods may not run on the same node as each other
  - a pod refuses to run on a node that already has a replica
  - the spread constraint cannot be satisfied
  - the affinity rules are too strict
  - the new pod is not allowed next to the existing ones
  - the replicas cannot be co-located
