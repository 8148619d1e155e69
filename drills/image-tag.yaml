# yaml-language-server: $schema=drill.schema.json
id: image-tag
title: Image tag does not exist
topic: images
difficulty: easy
victims: [api, web]
page: errors

inject:
  - set image deploy/{victim} {victim}=node:22.41.7-alpine
evidence:
  - run: get pods -l app={victim}
    shows: ErrImagePull|ImagePullBackOff
  - run: describe pods -l app={victim}
    shows: Failed to pull image.*(not found|manifest unknown)
fix:
  - rollout undo deploy/{victim}

hints:
  - Start with the pods. Has every container even started?
  - Many failed pulls share one STATUS. The events of the pod hold the registry's own words.
  - >-
    The registry answered, and it knows the repository. Compare what follows the colon with the previous revision.
debrief:
  mechanism: >-
    A release pointed {victim} at a tag that the registry does not have. The kubelet reports `ErrImagePull`, then
    waits in `ImagePullBackOff`, 10 seconds at first and up to five minutes. The Recreate strategy had already stopped
    the old pods, so nothing was left to serve.
  fix: Roll back, or set a tag that exists.
  trap: >-
    Under a rolling update the old pods keep serving, and the broken release can sit unnoticed until one of them is
    evicted.
  prevention: >-
    Let the pipeline deploy the digest that it has just pushed, and fail it when `kubectl rollout status` does.
  alert: |-
    max by (namespace, pod) (kube_pod_container_status_waiting_reason{reason=~"ErrImagePull|ImagePullBackOff"}) > 0

says:
  - wrong image tag
  - the deployment points at an image version that was never pushed
  - the registry has no such tag
  - manifest unknown for that image
  - 'failed to pull image: not found'
  - someone rolled out a nonexistent image
  - ImagePullBackOff because the tag is not in the registry
  - the tag was deleted from the registry, so the pull fails
  - that version was never built or published
  - the pull says that the version is not found
  - the image does not exist in the registry
  - the registry answers 404 for the tag
  - wrong image
  - the spec refers to an image that does not exist
  - it asks for a build of the image that nobody uploaded
