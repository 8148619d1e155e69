id: service-selector

inject:
  - patch service {service} -p '{"spec":{"selector":{"active-slot":"green"}}}'
evidence:
  - run: get endpoints {service}
    shows: <none>
  - run: describe service {service}
    shows: Selector:.*active-slot=green
fix:
  - patch service {service} -p '{"spec":{"selector":{"active-slot":null}}}'
mended:
  - run: get endpoints {service} -o jsonpath='{.subsets[*].addresses[*].targetRef.name}'
    shows: (^| ){victim}-
    otherwise: the Service {service} still has no pod of {victim} behind it
  - run: get service {service} -o jsonpath='{.spec.selector}'
    lacks: pod-template-hash|controller-revision-hash
    otherwise: the Service {service} would lose its pods again at the next release

hints:
  - The pods look healthy. Follow a request from the synthetic customer inwards. What must it pass on its way?
  - Between a client and its pods stands a Service. Which addresses does each one have?
  - Compare the Service's selector with `get pods --show-labels`.
debrief:
  mechanism: >-
    The selector of the Service {service} got the label `active-slot=green`, which no pod of {victim} has. So the
    Service has no endpoints, and new connections to it fail. A connection that was already open can keep working.

says:
  - wrong Service selector
  - the Service selects `active-slot=green`, and no pod has that label
  - the selector has an extra label that the pods lack
