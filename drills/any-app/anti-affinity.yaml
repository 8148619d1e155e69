id: anti-affinity
release: all-at-once

inject:
  # The synthetic customer has the label "app", so even a single replica finds its only domain taken.
  - |-
    patch {workload} -p '{"spec":{"template":{"spec":{"affinity":{"podAntiAffinity":{"requiredDuringSchedulingIgnoredDuringExecution":[{"labelSelector":{"matchExpressions":[{"key":"app","operator":"Exists"}]},"topologyKey":"kubernetes.io/os"}]}}}}}}'
evidence:
  - run: get pods -l '{selector}'
    shows: Pending
  - run: describe pods -l '{selector}'
    shows: didn't match pod anti-affinity rules
fix:
  - rollout undo {workload}

hints:
  - Are all the pods running? For any that is not, has it been given a node?
  - The scheduler explains every refusal in a FailedScheduling event.
  - The pod will not run near certain other pods. Read its YAML. Which pods, and what counts as near?
debrief:
  mechanism: >-
    {victim} refuses to share a topology domain with any pod that has the label `app`. Its `topologyKey` has the same
    value on every node, so there is only one domain, and such a pod already runs in it. {rolloutIfNeverReady}
  fix: Roll back. A good rule is preferred, selects only the workload's own pods, and is keyed on the host name.
  trap: >-
    The nodes have plenty of room, and more nodes would not help. `describe pod` does not print affinity rules.
