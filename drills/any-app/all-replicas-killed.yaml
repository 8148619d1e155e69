id: all-replicas-killed

inject:
  - delete pods -l '{selector}'
evidence:
  - run: events
    shows: Killing\s+Pod/({victim}-\S+)\s[^]*Killing\s+Pod/(?!\1\s){victim}-
    lacks: ScalingReplicaSet\s+Deployment/{victim}\s
  - run: get {workload}
    shows: \s{replicas}/{replicas}\b

debrief:
  mechanism: >-
    All {severalReplicas} pods of {victim} were deleted at the same moment. The {podOwner} replaced them, but no pod was
    ready until the first new one had started.
  alert: |-
    # Even the oldest pod is new. A release sets this off too.
    time() - min by (namespace) (kube_pod_created{pod=~"{victim}-.*"}) < 300
