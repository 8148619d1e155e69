id: node-selector
release: all-at-once

inject:
  - |-
    patch {workload} -p '{"spec":{"template":{"spec":{"nodeSelector":{"platform.example/pool":"general-v2"}}}}}'
evidence:
  - run: get pods -l '{selector}'
    shows: Pending
  - run: describe pods -l '{selector}'
    shows: didn't match Pod's node affinity/selector
fix:
  - rollout undo {workload}

debrief:
  mechanism: >-
    {victim} has a `nodeSelector` for a label that no node carries. A selector is a hard requirement, so every node is
    ruled out and the pod stays `Pending`. {rolloutIfNeverReady}

says:
  - wrong nodeSelector
  - it wants the pool `general-v2`, and no node is in it
  - no node has the label `platform.example/pool`
