id: liveness-port
release: all-at-once

inject:
  - |-
    patch {workload} -p '{"spec":{"template":{"spec":{"containers":[{"name":"{container}","livenessProbe":{"httpGet":null,"exec":null,"grpc":null,"tcpSocket":{"port":{wrongPort}},"initialDelaySeconds":2,"periodSeconds":2,"failureThreshold":3}}]}}}}'
evidence:
  - run: describe pods -l '{selector}'
    shows: Liveness probe failed.*:{wrongPort}\b
  - run: get pods -l '{selector}'
    shows: \d/\d+\s+\S+\s+[1-9]
fix:
  - rollout undo {workload}
mended:
  - run: get {workload} -o jsonpath='{..livenessProbe}'
    lacks: \b{wrongPort}\b
    otherwise: the liveness probe of {victim} still cannot reach it

hints:
  - Look at the RESTARTS column.
  - The program does not crash. Something tells it to stop, and the events say what.
  - Compare the port that the probe calls with the port that the program listens on.
debrief:
  mechanism: >-
    The liveness probe of {victim} calls port {wrongPort}, and the program listens on {port}. After three refusals the
    kubelet restarts a healthy container, again and again. {rolloutIfRunning}
  trap: >-
    A program that shuts down cleanly has the last state `Completed`, with exit code 0. Between restarts, all may look
    well.

says:
  - the liveness probe is misconfigured
  - the liveness probe calls a port that the app does not listen on
  - the kubelet restarts it because the liveness port is wrong
