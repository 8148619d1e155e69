id: readiness-path
release: all-at-once

inject:
  - |-
    patch {workload} -p '{"spec":{"template":{"spec":{"containers":[{"name":"{container}","readinessProbe":{"tcpSocket":null,"exec":null,"grpc":null,"httpGet":{"path":"/v2/readyz","port":{httpPort},"scheme":"HTTP"},"initialDelaySeconds":0,"periodSeconds":3}}]}}}}'
evidence:
  - run: get pods -l '{selector}'
    shows: \s(\d+)/(?!\1\s)\d+\s+Running
  - run: describe pods -l '{selector}'
    shows: 'Readiness probe failed.*statuscode: 404'
fix:
  - rollout undo {workload}

debrief:
  mechanism: >-
    The readiness probe of {victim} asks for `/v2/readyz`, which the program does not serve. The 404 counts as a
    failure, so no pod becomes ready, and a Service sends it no traffic. {rolloutIfNeverReady}
  fix: Point the probe at a path that exists, or roll back.
  alert: |-
    kube_pod_status_ready{condition="false"} == 1
      and on (namespace, pod) kube_pod_status_phase{phase="Running"} == 1

says:
  - the readiness probe gets a 404
  - readiness checks `/v2/readyz`, which the app does not serve
  - wrong path in the readiness probe
