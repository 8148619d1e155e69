id: scaled-to-zero
basedOn: db-down
title: Workload is scaled to zero
topic: lifecycle

inject:
  - scale {workload} --replicas=0
  - wait pods -l '{selector}' --for=delete --timeout=150s
evidence:
  - run: get {workload}
    shows: \s0/0\b
fix:
  - scale {workload} --replicas={replicas}

hints:
  - Follow a request from the synthetic customer inwards. What does it fail to reach?
  - '`get pods` shows only what exists. Is something missing?'
  - Ask each Deployment and StatefulSet how many replicas it wants.
debrief:
  mechanism: The {kind} {victim} was scaled to zero. Its pods are gone, and nothing makes new ones.
  fix: Scale it back to {replicas}.
  trap: >-
    Nothing is red: 0 of 0 replicas is a healthy {kind}, so alerts that compare ready with desired stay quiet.
  prevention: Limit who may scale workloads, and alert on an absolute number of replicas.
  alert: |-
    kube_{kindInMetrics}_status_replicas{{kindInMetrics}="{victim}"} < 1

says:
  - it has 0 replicas
  - the Deployment was scaled down to zero
  - the StatefulSet was scaled down to zero
  - someone set the replica count to 0
  - it wants no pods, so none is running
