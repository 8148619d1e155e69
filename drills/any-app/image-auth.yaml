id: image-auth
release: all-at-once

inject:
  # Nobody can register a repository under library/.
  - |-
    patch {workload} -p '{"spec":{"template":{"spec":{"imagePullSecrets":[{"name":"registry-login-v2"}],"containers":[{"name":"{container}","image":"docker.io/library/internal-{victim}:2.14.0","imagePullPolicy":"IfNotPresent"}]}}}}'
evidence:
  - run: get pods -l '{selector}'
    shows: ErrImagePull|ImagePullBackOff
  - run: describe pods -l '{selector}'
    shows: Failed to pull image.*(denied|authorization failed|[Uu]nauthorized|403 Forbidden)
  - run: events
    shows: Unable to retrieve some image pull secrets.*registry-login-v2
fix:
  - rollout undo {workload}

debrief:
  mechanism: >-
    {victim} moved to a private image, and its `imagePullSecrets` names a Secret that this namespace does not have.
    The kubelet warns `FailedToRetrieveImagePullSecret`, pulls without it, and is refused. {rolloutIfNeverReady}

says:
  - missing imagePullSecret
  - the pull secret `registry-login-v2` does not exist
  - the registry wants a login that the pod does not have
