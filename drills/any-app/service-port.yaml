id: service-port

inject:
  - patch service {service} -p '{"spec":{"ports":[{"port":{servicePort},"targetPort":{wrongPort}}]}}'
evidence:
  - run: describe service {service}
    shows: TargetPort:\s+{wrongPort}\b
fix:
  - patch service {service} -p '{"spec":{"ports":[{"port":{servicePort},"targetPort":{port}}]}}'
mended:
  - run: get endpoints {service} -o jsonpath='{.subsets[*].ports[*].port}'
    shows: \b{port}\b
    lacks: \b{wrongPort}\b
    otherwise: the Service {service} still does not forward to the port that {victim} listens on

hints:
  - The pods look healthy. Follow a request from the synthetic customer inwards. What must it pass on its way?
  - The Services do have endpoints. Read them to the last digit.
  - Compare `targetPort` with where the container listens.
debrief:
  mechanism: >-
    The Service {service} forwards to port {wrongPort}, and {victim} listens on {port}. The endpoints exist and are
    ready, but nothing answers there, so new connections fail. A connection that was already open can keep working.
  alert: |-
    # From the blackbox exporter, if it makes the same checks as the synthetic customer.
    avg_over_time(probe_success[5m]) < 0.95

says:
  - wrong targetPort
  - the Service forwards to a port that the app does not listen on
  - the endpoints have the wrong port
