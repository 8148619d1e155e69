# yaml-language-server: $schema=drill.schema.json
id: image-registry-down
title: Image registry cannot be reached
topic: images
difficulty: medium
victims: [api, web]
page: errors

inject:
  - set image deploy/{victim} {victim}=mirror.shop.invalid/library/node:22-alpine
evidence:
  - run: get pods -l app={victim}
    shows: ErrImagePull|ImagePullBackOff
  - run: describe pods -l app={victim}
    shows: Failed to pull image.*(Head|Get) \S*https?://
fix:
  - rollout undo deploy/{victim}

hints:
  - Start with the pods. Has every container even started?
  - Many failed pulls share one STATUS. The events of the pod hold the registry's own words.
  - Did the registry say no, or did the node never get to ask?
debrief:
  mechanism: >-
    The image of {victim} names a registry that the node cannot reach: its host name does not resolve. A node that
    pulls through a proxy gets the proxy's error instead. The pull fails before any question of tags or credentials
    comes up.
  fix: Point the image back at a registry that answers.
  trap: >-
    Pulls use the node's resolver and the node's network. Cluster DNS, NetworkPolicies and a test from inside a pod
    say nothing about them.
  prevention: >-
    Run a pull-through mirror, and keep `imagePullPolicy: IfNotPresent` so that a restart does not depend on the
    registry.
  alert: |-
    max by (namespace, pod) (kube_pod_container_status_waiting_reason{reason=~"ErrImagePull|ImagePullBackOff"}) > 0

says:
  - the registry is down
  - the registry host does not resolve
  - the image points at `mirror.shop.invalid`, a registry that does not exist
  - wrong registry hostname in the image
  - 'DNS lookup of the registry fails: no such host'
  - 'failed to pull image: dial tcp, lookup error'
  - the node cannot connect to the container registry
  - registry outage, so image pulls time out
  - ImagePullBackOff because the registry is unreachable
  - it pulls from a registry that does not exist
  - bad registry
  - the image is hosted on a domain that does not resolve
  - connection to the registry is refused
  - the registry is not available
