# yaml-language-server: $schema=drill.schema.json
id: image-rate-limit
title: Registry rate-limits image pulls
topic: images
difficulty: medium
needs: [rec]
victims: [api]
page: errors

inject:
  - |-
    patch deploy/{victim} -p '{"spec":{"template":{"spec":{"containers":[{"name":"{victim}","imagePullPolicy":"Always"}]}}}}'
evidence:
  - run: get pods -l app={victim}
    shows: ErrImagePull|ImagePullBackOff
  - run: describe pods -l app={victim}
    shows: Failed to pull image.*[Tt]oo ?[Mm]any ?[Rr]equests

hints:
  - Start with the pods. Has every container even started?
  - Many failed pulls share one STATUS. The events of the pod hold the registry's own words.
  - The image and its tag are fine, and other pods run it. Which HTTP status did the registry send?
debrief:
  mechanism: >-
    With `imagePullPolicy: Always`, every start of {victim} asks the registry about the image, even though the node
    has it. The registry answered 429, too many requests, so the container could not start.
  fix: >-
    Use `IfNotPresent`, so that the copy on the node serves. Then authenticate, or pull through a mirror.
  trap: >-
    Anonymous limits count by address, so every node behind one NAT gateway shares an allowance. A `:latest` tag
    implies `Always`.
  prevention: Pin versions, pull with credentials, and cache public images in a registry of your own.
  alert: |-
    max by (namespace, pod) (kube_pod_container_status_waiting_reason{reason=~"ErrImagePull|ImagePullBackOff"}) > 0

says:
  - Docker Hub rate limit
  - the registry answers 429 Too Many Requests
  - the registry is throttling us
  - toomanyrequests on the image pull
  - we hit the pull limit of the registry
  - the registry is throttling our pulls
  - imagePullPolicy Always keeps pulling and gets rate limited
  - the pull quota at the registry is used up
  - ImagePullBackOff because of rate limiting
  - anonymous pulls exceeded the allowance
  - rate limited
  - we pull so often that the registry refuses us
  - every start pulls again and the registry throttled us
