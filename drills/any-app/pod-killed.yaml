id: pod-killed

inject:
  - delete pod {pod}
evidence:
  - run: events
    shows: Killing\s+Pod/{victim}-
    lacks: ScalingReplicaSet\s+Deployment/{victim}\s
  - run: events
    shows: SuccessfulCreate\s+{podOwner}/{victim}\b
  - run: get {workload}
    shows: \s{replicas}/{replicas}\b

debrief:
  mechanism: >-
    One pod of {victim} was deleted, out of {replicas}. The {podOwner} saw one too few and made another. The events show
    `Killing` and `SuccessfulCreate`.
  alert: |-
    # A pod is new. A release sets this off too.
    time() - kube_pod_created{pod=~"{victim}-.*"} < 300
