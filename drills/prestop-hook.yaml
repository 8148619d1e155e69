# yaml-language-server: $schema=drill.schema.json
id: prestop-hook
title: preStop hook fails
topic: lifecycle
difficulty: hard
victims: [api]
page: unconfirmed

inject:
  - |-
    patch deploy/{victim} -p '{"spec":{"strategy":{"type":"RollingUpdate"},"template":{"spec":{"containers":[{"name":"{victim}","lifecycle":{"preStop":{"exec":{"command":["sh","-c","/app/deregister.sh"]}}}}]}}}}'
  - rollout status deploy/{victim} --timeout=90s
  - rollout restart deploy/{victim}
  - rollout status deploy/{victim} --timeout=90s
evidence:
  - run: events
    shows: FailedPreStopHook
  - run: get deploy/{victim} -o jsonpath='{.spec.template.spec.containers[0].lifecycle}'
    shows: deregister
fix:
  - |-
    patch deploy/{victim} -p '{"spec":{"template":{"spec":{"containers":[{"name":"{victim}","lifecycle":{"preStop":{"exec":{"command":["sleep","3"]}}}}]}}}}'
mended:
  - run: get deploy/{victim} -o jsonpath='{.spec.template.spec.containers[0].lifecycle}'
    lacks: deregister
    otherwise: the pods of {victim} still stop with a hook that fails

hints:
  - The pods are healthy, and young. What do the events say about the ones before them?
  - Look at the warnings from the moment at which the old pods were stopped.
  - Something should run before SIGTERM. Look for `lifecycle` in the YAML.
debrief:
  mechanism: >-
    The `preStop` hook of {victim} runs a script that does not exist, so it fails at once and SIGTERM follows with no
    delay. The server stops listening while proxies may still send it requests, and any that come in that gap are
    lost.
  fix: Repair the hook. A short sleep is enough for the endpoints to catch up.
  trap: >-
    A failed `preStop` blocks nothing, and its event belongs to a pod that is gone. Under light traffic most rollouts
    lose nothing, so it passes every test.
  prevention: >-
    Use the built-in `sleep` action, which needs nothing from the image, and roll out under load in testing.
  alert: |-
    # From the kubelet. It counts failed exec hooks and exec probes, and the series begins with the first of them.
    kubelet_runtime_operations_errors_total{operation_type="exec_sync"}
      unless kubelet_runtime_operations_errors_total == kubelet_runtime_operations_errors_total offset 15m

says:
  - FailedPreStopHook
  - broken preStop hook
  - the preStop hook errors, so requests are dropped on rollout
  - the shutdown hook fails and pods stop without draining connections
  - the preStop command does not exist
  - the preStop script is not in the image
  - the script `deregister.sh` is missing
  - a lifecycle hook fails on termination
  - the hook that runs before the container stops is broken
  - the preStop sleep fails, so in-flight requests are cut during deploys
  - old pods die before they leave the endpoints because the hook fails
  - the connection draining hook is broken
  - preStop exits with an error, so there is no graceful shutdown
