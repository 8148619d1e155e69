# yaml-language-server: $schema=drill.schema.json
id: readiness-dependency
title: Readiness depends on an optional service that is down
topic: probes
difficulty: hard
victims: [api]
page: errors

inject:
  - |-
    apply '
    apiVersion: v1
    kind: Service
    metadata: {name: recommendations, labels: {team: growth}}
    spec: {ports: [{name: http, port: 8080}]}'
  - set env deploy/{victim} RECOMMENDATIONS_URL=http://recommendations:8080
evidence:
  - run: get pods -l app={victim}
    shows: 0/1\s+Running
  - run: logs -l app={victim}
    shows: not ready.*recommendations
fix:
  - set env deploy/{victim} RECOMMENDATIONS_URL-

hints:
  - Read the READY column, not only STATUS.
  - Every replica fails the same check at once, and the path is right. What reason do they give?
  - Does taking an order need the service that the readiness check calls?
debrief:
  mechanism: >-
    The readiness check of {victim} calls the recommendations service, which is optional and down. All replicas turn
    unready together, so the loss of a nicety became the loss of checkout.
  fix: Take the dependency out of the readiness check.
  trap: The pods that look sick are the healthy ones, and restarting them changes nothing.
  prevention: Let readiness speak only for the pod itself. Degrade when an optional dependency is away.
  alert: |-
    kube_deployment_status_replicas_available == 0
      and kube_deployment_spec_replicas > 0

says:
  - the readiness probe checks a downstream dependency
  - readiness fails because the recommendations service is down
  - an optional dependency takes every pod out of the endpoints
  - RECOMMENDATIONS_URL is unreachable and /ready depends on it
  - the readiness check is coupled to a non-critical external service
  - all pods went unready at once because a downstream is unavailable
  - a deep health check fails on a third party
  - the probe calls another service, which is dead
  - recommendations is down
  - /ready returns 503 on all replicas as a dependency cannot be reached
  - it declares itself unready because another service is offline
  - cascading failure through the readiness check
  - the health check includes a service that is not essential
