id: quota
release: all-at-once

inject:
  - patch resourcequota compute -p '{"spec":{"hard":{"pods":"1"}}}'
  - wait resourcequota/compute --for=jsonpath='{.status.hard.pods}'=1
evidence:
  - run: get {workload}
    shows: \s0/[1-9]
  - run: events
    shows: 'exceeded quota: compute'
fix:
  - /drill restore resourcequota/compute
  - rollout restart {workload}
mended:
  - run: get resourcequota compute -o jsonpath='{.status.used.pods}/{.status.hard.pods}'
    shows: ^\d+/\d+
    lacks: ^(\d+)/(1|\1)$
    otherwise: the quota compute must exist, and have room for the next pod

hints:
  - Count the pods. Is one of the components missing altogether?
  - A pod that was never created has no events. The controller that tries to create it does.
  - The API server refuses the pods because of a budget for the whole namespace.
debrief:
  mechanism: >-
    The namespace's ResourceQuota was lowered to one pod. Running pods were left alone. But then the pods of
    {victim} were stopped, and admission refused their replacements. The {podOwner} reports `FailedCreate`.
    {rolloutIfNeverReady}
  fix: Raise the quota. Restart the rollout too, because the {podOwner} retries at ever longer intervals.

says:
  - the namespace quota is exhausted
  - the quota allows only one pod
  - the pod count is over the ResourceQuota
  - the quota for pods was lowered
