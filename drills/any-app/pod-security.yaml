id: pod-security
release: all-at-once

inject:
  # Both the restricted and the baseline level refuse this, and it gives no access to the node.
  - |-
    patch {workload} -p '{"spec":{"template":{"spec":{"securityContext":{"seccompProfile":{"type":"Unconfined","localhostProfile":null}}}}}}'
evidence:
  - run: get {workload}
    shows: \s0/[1-9]
  - run: events
    shows: violates PodSecurity|unable to validate against any security context constraint
fix:
  - rollout undo {workload}

hints:
  - Count the pods. Is one of the components missing altogether?
  - A pod that was never created has no events. The controller that tries to create it does.
  - Admission refuses the pods over their `securityContext`. What do the namespace's labels enforce?
debrief:
  mechanism: >-
    A release set the seccomp profile of {victim} to `Unconfined`, which the namespace's Pod Security level forbids.
    Enforcement applies to pods, so the {kind} was accepted, and the {podOwner} reports `FailedCreate`.
    {rolloutIfNeverReady}
  alert: |-
    kube_{kindInMetrics}_status_replicas{{kindInMetrics}="{victim}"} < {replicas}

says:
  - Pod Security admission rejects the pods
  - the seccomp profile is `Unconfined`, which the namespace forbids
  - the `seccompProfile` violates PodSecurity
  - seccomp was switched off, so the pods are not admitted
