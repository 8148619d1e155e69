id: prestop-hook

inject:
  - |-
    patch {deployment} -p '{"spec":{"template":{"spec":{"containers":[{"name":"{container}","lifecycle":{"preStop":{"httpGet":null,"tcpSocket":null,"sleep":null,"exec":{"command":["/hooks/deregister.sh"]}}}}]}}}}'
  - rollout status {deployment} --timeout=120s
  - rollout restart {deployment}
  - rollout status {deployment} --timeout=120s
evidence:
  - run: events
    shows: FailedPreStopHook\s+Pod/{victim}-
  - run: get {deployment} -o jsonpath='{..lifecycle.preStop}'
    shows: hooks/deregister
fix:
  - /drill restore {deployment}
mended:
  - run: get {deployment} -o jsonpath='{..lifecycle}'
    lacks: hooks/deregister
    otherwise: the pods of {victim} still stop with a hook that fails

debrief:
  mechanism: >-
    The `preStop` hook of {victim} runs a script that does not exist, so it fails at once and the stop signal follows
    with no delay. Requests that reach a pod while it stops can be lost, in this rollout and in every later one.
  fix: Repair or remove the hook. One rollback is not enough, because the previous revision has the hook too.
