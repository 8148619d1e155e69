# yaml-language-server: $schema=drill.schema.json
id: image-never-pull
title: Pull policy is Never and the image is not on the node
topic: images
difficulty: easy
victims: [api, web]
page: errors

inject:
  - |-
    patch deploy/{victim} -p '{"spec":{"template":{"spec":{"containers":[{"name":"{victim}","image":"docker.io/library/shop-{victim}:dev","imagePullPolicy":"Never"}]}}}}'
evidence:
  - run: get pods -l app={victim}
    shows: ErrImageNeverPull
  - run: describe pods -l app={victim}
    shows: not present with pull policy of Never
fix:
  - rollout undo deploy/{victim}

hints:
  - Start with the pods. Has every container even started?
  - Read the STATUS to its end. Did the node try to download anything?
  - A setting that suits a laptop has reached the cluster. Look at `imagePullPolicy`.
debrief:
  mechanism: >-
    {victim} was deployed with `imagePullPolicy: Never` and an image that exists only where it was built. The kubelet
    contacts no registry and reports `ErrImageNeverPull`.
  fix: Roll back, or push the image and use `IfNotPresent`.
  trap: >-
    It works on every node that happens to hold the image, so it can pass staging and fail only after a scale-up.
  prevention: Keep local overrides out of shared manifests, and reject `Never` with an admission policy.
  alert: |-
    max by (namespace, pod) (kube_pod_container_status_waiting_reason{reason=~"ErrImageNeverPull"}) > 0

says:
  - imagePullPolicy is Never
  - ErrImageNeverPull
  - the spec forbids fetching the image, and the node has no copy
  - wrong image pull policy
  - the kubelet is told never to pull and the image is not cached
  - the pull policy forbids pulling the image
  - the image is not on the node and pulling is disabled
  - the pod expects a preloaded local image that the node lacks
  - the pull policy should be IfNotPresent
  - the kubelet does not even try to pull the image
  - it may only use images that are already on the node
  - the image is not available locally
