# yaml-language-server: $schema=drill.schema.json
id: quota
title: ResourceQuota is used up
topic: scheduling
difficulty: medium
victims: [api, web]
page: errors

inject:
  - patch resourcequota compute -p '{"spec":{"hard":{"requests.cpu":"80m"}}}'
  - wait resourcequota/compute --for=jsonpath='{.status.hard.requests\.cpu}'=80m
  - rollout restart deploy/{victim}
evidence:
  - run: get deploy {victim}
    shows: \s0/\d
  - run: events
    shows: 'exceeded quota: compute'
fix:
  - /drill restore resourcequota/compute
  - rollout restart deploy/{victim}
mended:
  - run: get resourcequota compute -o jsonpath='{.spec.hard}'
    shows: cpu
    otherwise: the quota on CPU is gone, so nothing limits what the namespace may request

hints:
  - Count the pods. Is one of the components missing altogether?
  - A pod that was never created has no events. Its ReplicaSet does.
  - The API server refuses the pods because of a budget for the whole namespace.
debrief:
  mechanism: >-
    The namespace's ResourceQuota for CPU requests was lowered below what the shop needs. Running pods were left
    alone, but when {victim} was restarted, admission refused its new pods. The ReplicaSet reports `FailedCreate`.
  fix: Raise the quota. Restart the rollout too, because the ReplicaSet retries at ever longer intervals.
  trap: >-
    There is no `Pending` pod to describe, and the fault can be weeks older than the rollout that exposes it.
  prevention: Leave room in each quota for a rollout's surge, and warn before it fills.
  alert: |-
    kube_resourcequota{type="used"}
      / ignoring (type) (kube_resourcequota{type="hard"} > 0) > 0.9

says:
  - the namespace quota is exhausted
  - exceeded quota
  - the ReplicaSet cannot create pods because of the resource quota
  - 'FailedCreate: pods are forbidden, exceeded quota'
  - the CPU quota of the namespace is too low
  - we hit the namespace limit, so new pods are rejected
  - the quota blocks new pods at admission
  - the namespace has run out of its CPU budget
  - the pod's CPU requests would go over the ResourceQuota
  - someone lowered the quota
  - the namespace is at the cap on what it may request
  - the namespace is out of resources, so the pod is never created
