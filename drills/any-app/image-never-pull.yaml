id: image-never-pull
release: all-at-once

inject:
  - |-
    patch {workload} -p '{"spec":{"template":{"spec":{"containers":[{"name":"{container}","image":"docker.io/library/internal-{victim}:dev","imagePullPolicy":"Never"}]}}}}'
evidence:
  - run: get pods -l '{selector}'
    shows: ErrImageNeverPull
  - run: describe pods -l '{selector}'
    shows: not present with pull policy of Never
fix:
  - rollout undo {workload}

debrief:
  mechanism: >-
    {victim} was deployed with `imagePullPolicy: Never` and an image that exists only where it was built. The kubelet
    contacts no registry and reports `ErrImageNeverPull`. {rolloutIfNeverReady}
