# yaml-language-server: $schema=drill.schema.json
id: node-drain
title: Node was drained with all replicas on it
topic: nodes
difficulty: medium
needs: [node]
victims: [api]
page: errors

inject:
  - |-
    patch deploy/{victim} -p '{"spec":{"template":{"spec":{"nodeSelector":{"kubedrill.io/drillable":"true"}}}}}'
  - rollout status deploy/{victim} --timeout=90s
  - cordon -l kubedrill.io/drillable=true
  - evict -l app={victim}
evidence:
  - run: get pods -l app={victim}
    shows: Pending
  - run: describe pods -l app={victim}
    shows: were unschedulable
  - run: get nodes
    shows: SchedulingDisabled
fix:
  - uncordon -l kubedrill.io/drillable=true

hints:
  - Are all the pods running? For any that is not, has it been given a node?
  - The scheduler explains every refusal in a FailedScheduling event.
  - The pods were running until they were all moved out at once. Look at `get nodes`.
debrief:
  mechanism: >-
    Every node that {victim} may use was drained: cordoned, and its pods evicted. No PodDisruptionBudget slowed the
    evictions, and the replacements may run nowhere else.
  fix: Uncordon the node, or let the pods use other nodes.
  trap: >-
    Two replicas on one node are one replica. The node is still `Ready`; the cordon is the word after the comma.
  prevention: Spread replicas over nodes, and give each service a PodDisruptionBudget.
  alert: |-
    kube_pod_status_unschedulable > 0
      and on () kube_node_spec_unschedulable == 1

says:
  - someone drained the node
  - the node was cordoned and its pods evicted
  - both replicas were on the same node, which got drained
  - node maintenance evicted all the pods
  - kubectl drain caused the outage
  - the node is SchedulingDisabled, and the pods are Pending
  - a drain took both replicas, as there is no PDB
  - the node is cordoned
  - the node was taken out of service and the pods had nowhere to go
  - no anti-affinity, so one drain took out every replica
  - an admin emptied the node that had both pods
  - the pods were evicted by a drain
