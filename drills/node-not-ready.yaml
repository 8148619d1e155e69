# yaml-language-server: $schema=drill.schema.json
id: node-not-ready
title: Node's kubelet stopped reporting
topic: nodes
difficulty: medium
needs: [rec]
victims: []
page: errors

inject:
  - |-
    patch deploy/api -p '{"spec":{"template":{"spec":{"nodeSelector":{"kubedrill.io/drillable":"true"}}}}}'
  - rollout status deploy/api --timeout=90s
evidence:
  - run: get nodes
    shows: NotReady
  - run: describe nodes
    shows: Kubelet stopped posting node status

hints:
  - The pods say `Running`. Do the endpoints agree?
  - What do the pods that lost their traffic have in common? Try `-o wide`.
  - Describe their node, and read its conditions.
debrief:
  mechanism: >-
    The kubelet on one node stopped reporting. Within a minute the node's conditions became `Unknown`, and its pods
    were taken out of their Services. Both replicas of api were on it.
  fix: Restart the kubelet or replace the node, and let the pods run elsewhere.
  trap: >-
    Its pods still print `1/1 Running`, since nobody is left to say otherwise, and `logs` on them fails. They are
    evicted only after five more minutes.
  prevention: Spread replicas over nodes, and replace unhealthy nodes automatically.
  alert: |-
    kube_node_status_condition{condition="Ready",status="true"} == 0

says:
  - the node is NotReady
  - the kubelet is down
  - a node died
  - the kubelet stopped posting node status
  - the node is unreachable and its conditions are Unknown
  - we lost a node and its pods are stuck
  - the node stopped sending heartbeats
  - the kubelet crashed on one node
  - the node lost contact with the control plane
  - one of the machines has gone silent
  - the node is down
  - the node is gone
  - the kubelet is not working
  - the node is unreachable
