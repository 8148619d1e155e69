id: image-tag
release: all-at-once

inject:
  - set image {workload} {container}={repository}:41.7.3-rc9
evidence:
  - run: get pods -l '{selector}'
    shows: ErrImagePull|ImagePullBackOff
  - run: describe pods -l '{selector}'
    shows: Failed to pull image.*(not found|manifest unknown)
fix:
  - rollout undo {workload}

debrief:
  mechanism: >-
    A release pointed {victim} at a tag that the registry does not have. The kubelet reports `ErrImagePull`, then
    waits in `ImagePullBackOff`, 10 seconds at first and up to five minutes. {rolloutIfNeverReady}
  fix: Roll back to `{image}`.
