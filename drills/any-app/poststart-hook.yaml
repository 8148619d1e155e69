id: poststart-hook
release: all-at-once

inject:
  - |-
    patch {workload} -p '{"spec":{"template":{"spec":{"containers":[{"name":"{container}","lifecycle":{"postStart":{"httpGet":null,"tcpSocket":null,"sleep":null,"exec":{"command":["/hooks/warm-cache.sh"]}}}}]}}}}'
evidence:
  - run: describe pods -l '{selector}'
    shows: FailedPostStartHook
  - run: get {workload} -o jsonpath='{..lifecycle.postStart}'
    shows: warm-cache
fix:
  - rollout undo {workload}
mended:
  - run: get {workload} -o jsonpath='{..lifecycle}'
    lacks: warm-cache
    otherwise: the hook of {victim} still calls a script that does not exist

debrief:
  mechanism: >-
    {victim} has a `postStart` hook that runs a script which does not exist. When that hook fails, the kubelet kills
    the container and restarts it, however healthy the application is. {rolloutIfNeverReady}
