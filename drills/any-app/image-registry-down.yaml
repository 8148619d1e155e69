id: image-registry-down
release: all-at-once

inject:
  - |-
    patch {workload} -p '{"spec":{"template":{"spec":{"containers":[{"name":"{container}","image":"mirror.registry.invalid/apps/{victim}:2.14.0","imagePullPolicy":"IfNotPresent"}]}}}}'
evidence:
  - run: get pods -l '{selector}'
    shows: ErrImagePull|ImagePullBackOff
  - run: describe pods -l '{selector}'
    shows: Failed to pull image.*(Head|Get) \S*https?://
fix:
  - rollout undo {workload}

debrief:
  mechanism: >-
    The image of {victim} names a registry whose host name does not resolve. A node that pulls through a proxy gets
    the proxy's error instead. The pull fails before any question of tags or credentials. {rolloutIfNeverReady}

says:
  - the registry is down
  - the image points at `mirror.registry.invalid`, a registry that does not exist
  - the node cannot reach the host of the registry
