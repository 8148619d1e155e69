id: secret-key
release: all-at-once

inject:
  - create secret generic {victim}-partner --from-literal=token=not-a-real-token-4f9a
  - |-
    patch {workload} -p '{"spec":{"template":{"spec":{"containers":[{"name":"{container}","env":[{"name":"PARTNER_TOKEN","valueFrom":{"secretKeyRef":{"name":"{victim}-partner","key":"access_token"}}}]}]}}}}'
evidence:
  - run: get pods -l '{selector}'
    shows: CreateContainerConfigError
  - run: describe pods -l '{selector}'
    shows: couldn't find key access_token
fix:
  - rollout undo {workload}

debrief:
  mechanism: >-
    {victim} reads `PARTNER_TOKEN` from the key `access_token`, but its Secret has only `token`. The kubelet cannot
    build the environment, so it reports `CreateContainerConfigError` and never starts the container.
    {rolloutIfNeverReady}
  fix: Add the missing key to the Secret, or roll back.

says:
  - the Secret lacks the key that the pod refers to
  - it asks for the key `access_token`, but the Secret calls it token
  - the variable `PARTNER_TOKEN` refers to a key that the Secret does not have
