# yaml-language-server: $schema=drill.schema.json
id: pdb-blocks-drain
title: PodDisruptionBudget blocks a drain
topic: nodes
difficulty: hard
needs: [node]
victims: [api]
page: unconfirmed

inject:
  - |-
    patch deploy/{victim} -p '{"spec":{"template":{"spec":{"nodeSelector":{"kubedrill.io/drillable":"true"}}}}}'
  - rollout status deploy/{victim} --timeout=90s
  - |-
    apply '
    apiVersion: policy/v1
    kind: PodDisruptionBudget
    metadata: {name: {victim}}
    spec: {minAvailable: 2, selector: {matchLabels: {app: {victim}}}}'
  - cordon -l kubedrill.io/drillable=true
evidence:
  - run: get nodes
    shows: SchedulingDisabled
  - run: get pods -l app={victim} -o wide
    shows: 1/1\s+Running
  - run: get pdb
    shows: ^{victim}\s+2\s+N/A\s+0
fix:
  - patch pdb {victim} -p '{"spec":{"minAvailable":1}}'
mended:
  - run: get pdb -o jsonpath='{.items[*].status.disruptionsAllowed}'
    lacks: \b0\b
    otherwise: no pod of {victim} may be evicted yet

hints:
  - The shop is fine. Is the cluster under it in its usual state?
  - A node is cordoned for maintenance, yet pods stay on it. What can refuse an eviction?
  - Look at ALLOWED DISRUPTIONS in `get pdb`.
debrief:
  mechanism: >-
    A node is cordoned for a drain, but {victim} has two replicas and a PodDisruptionBudget that demands two. No
    disruption is allowed, so the API server answers each eviction with 429 and the node can never be emptied.
    The short burst of errors came from an earlier release: the strategy `Recreate` stops every old pod first.
  fix: Let the budget allow one disruption, or add a replica.
  trap: >-
    The refusals are seen only by whoever runs the drain. Managed upgrades may wait for a while and then remove the
    pods anyway.
  prevention: Write budgets with `maxUnavailable`, and keep `minAvailable` below the replica count.
  alert: |-
    kube_poddisruptionbudget_status_pod_disruptions_allowed == 0
      and kube_poddisruptionbudget_status_expected_pods > 0

says:
  - the PDB allows 0 disruptions
  - the drain is stuck on the disruption budget
  - minAvailable equals the number of replicas
  - maxUnavailable is 0, so no pod can be evicted
  - cannot evict pod as it would violate the pod's disruption budget
  - the PDB is too strict
  - the cordoned node never empties because evictions are refused
  - a budget prevents the eviction
  - the node cannot be drained
  - the drain hangs for ever
  - the node is cordoned, but the PDB keeps the pods on it
  - it must stay 100% available, so eviction is impossible
  - the eviction is denied with 429 by the PDB
  - the PDB is misconfigured
