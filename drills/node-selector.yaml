# yaml-language-server: $schema=drill.schema.json
id: node-selector
title: nodeSelector matches no node
topic: scheduling
difficulty: easy
victims: [api, web]
page: errors

inject:
  - |-
    patch deploy/{victim} -p '{"spec":{"template":{"spec":{"nodeSelector":{"shop.example/pool":"checkout-v2"}}}}}'
evidence:
  - run: get pods -l app={victim}
    shows: Pending
  - run: describe pods -l app={victim}
    shows: didn't match Pod's node affinity/selector
fix:
  - rollout undo deploy/{victim}

hints:
  - Are all the pods running? For any that is not, has it been given a node?
  - The scheduler explains every refusal in a FailedScheduling event.
  - The pod insists on a kind of node. Look at `Node-Selectors` in its description.
debrief:
  mechanism: >-
    {victim} has a `nodeSelector` for a label that no node carries. A selector is a hard requirement, so every node is
    ruled out and the pod stays `Pending`.
  fix: Remove or correct the selector. In production you might label the right nodes instead.
  trap: Running pods are never checked again, so renaming a node pool breaks nothing until the next rollout.
  prevention: >-
    Select on labels that outlive a node pool, and use preferred affinity where placement is optional.
  alert: |-
    kube_pod_status_unschedulable > 0

says:
  - wrong nodeSelector
  - no node has the label that the pod selects
  - the node selector asks for a label that does not exist
  - Pending because the nodes do not match the pod's node affinity
  - the pod is pinned to a node pool that does not exist
  - it wants the pool `checkout-v2`, and no node is in it
  - no node has the label `shop.example/pool`
  - node affinity cannot be satisfied
  - unschedulable since the selector matches none of the nodes
  - the pod is constrained to a kind of node that we do not have
  - it only runs on nodes with a label that none of them has
  - the selector excludes all of the nodes
  - the label was removed from the nodes
