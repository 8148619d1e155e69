# yaml-language-server: $schema=drill.schema.json
id: service-selector
title: Service selector matches no pod
topic: traffic
difficulty: medium
victims: [api, web]
page: errors

inject:
  - set selector service/{victim} app={victim}-v2
evidence:
  - run: get endpoints {victim}
    shows: <none>
  - run: describe service {victim}
    shows: Selector:\s+app={victim}-v2
fix:
  - set selector service/{victim} app={victim}
mended:
  - run: get service/{victim} -o jsonpath='{.spec.selector}'
    lacks: version|pod-template-hash
    otherwise: the Service {victim} would lose its pods again at the next release

hints:
  - >-
    The pods look healthy, so follow a request: traffic, web, api, db. Whose log shows the first failure?
  - Between a client and its pods stands a Service. Which addresses does it have?
  - Set the Service's selector beside `get pods --show-labels`.
debrief:
  mechanism: >-
    The selector of the {victim} Service matches no pod, so it has no endpoints. Its name still resolves, but
    connections to it fail. kube-proxy refuses them, and other service proxies may let them time out.
  fix: Make the selector match the pods' labels.
  trap: 'Every pod is ready, and there is no event: to Kubernetes, a Service that selects nothing is valid.'
  prevention: >-
    Derive the selector and the pod labels from one definition, and check the endpoints after each deploy.
  alert: |-
    # Older versions of kube-state-metrics need endpointslices added to --resources.
    kube_endpointslice_info
      unless on (namespace, endpointslice) kube_endpointslice_endpoints{ready="true"}

says:
  - wrong Service selector
  - the Service selects nothing
  - label mismatch between the Service and the pods
  - the Service has no endpoints because its selector does not match the pod labels
  - typo in the selector
  - the Service looks for a label that the pods do not have
  - the pods are healthy but the Service points at the wrong labels
  - the pod labels were changed, so the endpoints are empty
  - the Service targets pods that do not exist
  - the Service does not match any pods
  - the pods have the wrong labels
  - the Service selects app=api-v2, but the pods are app=api
  - the selector is wrong, so the endpoints show none
  - the Service matches zero pods
