# yaml-language-server: $schema=drill.schema.json
id: service-port
title: Service has a wrong targetPort
topic: traffic
difficulty: medium
victims: [api, web]
page: errors

inject:
  - patch service {victim} -p '{"spec":{"ports":[{"port":8080,"targetPort":8000}]}}'
evidence:
  - run: get endpoints {victim}
    shows: :8000
  - run: describe pods -l app={victim}
    shows: Port:\s+8080
fix:
  - patch service {victim} -p '{"spec":{"ports":[{"port":8080,"targetPort":8080}]}}'

hints:
  - >-
    The pods look healthy, so follow a request: traffic, web, api, db. Whose log shows the first failure?
  - The Service does have endpoints. Read them to the last digit.
  - Compare `targetPort` with where the container listens.
debrief:
  mechanism: >-
    The {victim} Service forwards to port 8000, and the pods listen on 8080. The endpoints exist and are ready, but
    nothing answers there: connections are refused, or time out where a NetworkPolicy opens only the real port.
  fix: Set `targetPort` to the container's port.
  trap: >-
    Probes go straight to the pod and pass. A list of endpoints looks like proof that the Service is right.
  prevention: Name the container's port, and use that name as `targetPort`.
  alert: |-
    # No request reaches the pods, so they count no errors. Alert on the silence.
    sum by (namespace, job) (rate(shop_http_requests_total[5m])) == 0

says:
  - wrong targetPort
  - the Service forwards to a port that nothing listens on
  - port mismatch between the Service and the container
  - the Service sends traffic to 8000 but the app listens on 8080
  - the endpoints exist but connections are refused because the port is wrong
  - targetPort does not match the containerPort
  - the Service points at the wrong port
  - bad port mapping in the Service
  - the endpoints are on 8000 instead of 8080
  - the Service hands connections to a port that the container has not opened
  - the Service targets 8000
  - the Service routes to the right pods on the wrong port
