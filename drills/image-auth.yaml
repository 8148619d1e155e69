# yaml-language-server: $schema=drill.schema.json
id: image-auth
title: Pull secret is missing for a private image
topic: images
difficulty: medium
victims: [api, web]
page: errors

inject:
  - |-
    patch deploy/{victim} -p '{"spec":{"template":{"spec":{"imagePullSecrets":[{"name":"regcred"}],"containers":[{"name":"{victim}","image":"docker.io/library/shop-{victim}:2.14.0"}]}}}}'
evidence:
  - run: get pods -l app={victim}
    shows: ErrImagePull|ImagePullBackOff
  - run: describe pods -l app={victim}
    shows: Failed to pull image.*(denied|authorization failed|[Uu]nauthorized|403 Forbidden)
  - run: events
    shows: Unable to retrieve some image pull secrets
fix:
  - rollout undo deploy/{victim}

hints:
  - Start with the pods. Has every container even started?
  - Many failed pulls share one STATUS. The events of the pod hold the registry's own words.
  - The registry wants to know who is asking. What does the pod offer it, and does that object exist?
debrief:
  mechanism: >-
    {victim} moved to a private image, and its `imagePullSecrets` names a Secret that this namespace does not have.
    The kubelet warns `FailedToRetrieveImagePullSecret`, pulls without it, and is refused.
  fix: >-
    In production, create the pull secret in the pod's own namespace. Here there are no credentials to be had, so roll
    back.
  trap: >-
    Registries give the same refusal for a private repository and for one that does not exist. Nodes that already hold
    the image can hide the fault until a pod lands on a fresh one.
  prevention: >-
    Provision pull secrets with the namespace and attach them to its service accounts, or give the nodes their own
    credentials.
  alert: |-
    max by (namespace, pod) (kube_pod_container_status_waiting_reason{reason=~"ErrImagePull|ImagePullBackOff"}) > 0

says:
  - missing imagePullSecret
  - no credentials for the private registry
  - the registry refuses the pull as unauthorized
  - pull access denied, the repository requires a login
  - the kubelet cannot authenticate to the registry
  - the pull secret `regcred` does not exist
  - ImagePullBackOff because we are not logged in to the registry
  - the registry credentials are wrong or expired
  - the registry answers 401 or 403 to the pull
  - no permission to pull the image
  - imagePullSecrets refers to a secret that is gone
  - the image is private and we are not allowed to download it
  - the image needs a login, and the pod has none
  - the tag exists, but we are not allowed to pull it
