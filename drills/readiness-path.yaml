# yaml-language-server: $schema=drill.schema.json
id: readiness-path
title: Readiness probe has a wrong path
topic: probes
difficulty: easy
victims: [api, web]
page: errors

inject:
  - |-
    patch deploy/{victim} -p '{"spec":{"template":{"spec":{"containers":[{"name":"{victim}","readinessProbe":{"httpGet":{"path":"/readyz"}}}]}}}}'
evidence:
  - run: get pods -l app={victim}
    shows: 0/1\s+Running
  - run: describe pods -l app={victim}
    shows: 'Readiness probe failed.*statuscode: 404'
fix:
  - rollout undo deploy/{victim}

hints:
  - Read the READY column, not only STATUS.
  - The process is up, yet it gets no traffic. The pod's events say which check fails, and how.
  - A 404 means that the server is fine and the question is wrong. What does the probe ask for?
debrief:
  mechanism: >-
    The readiness probe of {victim} asks for `/readyz`, but the application serves `/ready`. The 404 counts as a
    failure, so no pod becomes ready and the Service has no ready endpoints.
  fix: Point the probe at the path that exists.
  trap: >-
    The STATUS is `Running` and nothing restarts, since readiness never kills a container. Deleting the probe ends the
    outage and causes the next one.
  prevention: Keep probe paths beside the code that serves them, and wait for `rollout status` in the pipeline.
  alert: |-
    kube_deployment_status_replicas_available == 0
      and kube_deployment_spec_replicas > 0

says:
  - the readiness probe gets a 404
  - the readiness probe points at an endpoint that does not exist
  - readiness checks `/readyz` but the app serves /ready
  - it should be /ready, not `/readyz`
  - typo in the readiness URL
  - the readiness probe is misconfigured
  - the pods never become ready because the probe hits the wrong route
  - wrong health check path, so the pods stay 0/1 and there are no endpoints
  - 'Readiness probe failed: HTTP probe failed with statuscode: 404'
  - the probe path is not found
  - the probe asks for a URL that the app does not serve
  - the kubelet asks the wrong URL to see if the app is ready
  - the health check returns 404
