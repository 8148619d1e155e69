# yaml-language-server: $schema=drill.schema.json
id: pod-security
title: Pod spec violates the Pod Security level
topic: scheduling
difficulty: medium
victims: [api, web]
page: errors

inject:
  - |-
    patch deploy/{victim} -p '{"spec":{"template":{"spec":{"securityContext":{"runAsNonRoot":false,"runAsUser":0}}}}}'
evidence:
  - run: get deploy {victim}
    shows: \s0/\d
  - run: events
    shows: violates PodSecurity|unable to validate against any security context constraint
fix:
  - rollout undo deploy/{victim}

hints:
  - Count the pods. Is one of the components missing altogether?
  - A pod that was never created has no events. Its ReplicaSet does.
  - Admission refuses the pods over their `securityContext`. What do the namespace's labels enforce?
debrief:
  mechanism: >-
    {victim} was changed to run as root in a namespace that enforces the `restricted` Pod Security level. Enforcement
    applies to pods, so the Deployment was accepted with a warning and its ReplicaSet reports `FailedCreate`. On
    OpenShift, a security context constraint can refuse the pods first.
  fix: Restore the security context. Do not relax the namespace.
  trap: '`kubectl apply` succeeds, and pipelines rarely read its warnings.'
  prevention: Deploy with `--warnings-as-errors`, and try manifests with a server-side dry run.
  alert: |-
    kube_deployment_status_condition{condition="ReplicaFailure",status="true"} == 1

says:
  - Pod Security admission rejects the pods
  - violates PodSecurity restricted
  - the securityContext is not allowed in this namespace
  - the container is privileged and the namespace forbids that
  - the pod wants to run as root, which the restricted profile blocks
  - 'FailedCreate: pods are forbidden by the pod security standard'
  - the ReplicaSet cannot create pods because of the security policy
  - runAsNonRoot is false and runAsUser is 0
  - the admission controller refuses the pod as insecure
  - the pod asks for more privileges than the namespace allows
  - the spec does not comply with the restricted level
  - wrong securityContext
  - it runs as root
