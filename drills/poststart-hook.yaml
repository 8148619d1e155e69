# yaml-language-server: $schema=drill.schema.json
id: poststart-hook
title: postStart hook fails
topic: startup
difficulty: medium
victims: [api, web]
page: errors

inject:
  - |-
    patch deploy/{victim} -p '{"spec":{"template":{"spec":{"containers":[{"name":"{victim}","lifecycle":{"postStart":{"exec":{"command":["sh","-c","/app/warm-cache.sh"]}}}}]}}}}'
evidence:
  - run: get pods -l app={victim}
    shows: 0/1\s+\S+\s+[1-9]
  - run: describe pods -l app={victim}
    shows: FailedPostStartHook
fix:
  - rollout undo deploy/{victim}
mended:
  - run: get deploy/{victim} -o jsonpath='{.spec.template.spec.containers[0].lifecycle}'
    lacks: warm-cache
    otherwise: the hook of {victim} still calls a script that does not exist

hints:
  - A pod has a node but is not serving. How far did its start get?
  - The application did not choose to exit. The events say who stopped it, and why.
  - Something besides the main command runs when the container starts. Look for `lifecycle` in the YAML.
debrief:
  mechanism: >-
    {victim} has a `postStart` hook that runs a script which does not exist. When that hook fails, the kubelet kills
    the container and restarts it, however healthy the application is.
  fix: Remove the hook, or ship its script.
  trap: >-
    A hook's output is in no log, and `describe` does not list hooks. Only the `FailedPostStartHook` event gives it
    away.
  prevention: Do start-up work in the application or in an init container, where failures are logged.
  alert: |-
    increase(kube_pod_container_status_restarts_total[1h]) > 3

says:
  - FailedPostStartHook
  - broken postStart hook
  - the postStart lifecycle hook exits with an error and the container is killed
  - the hook that runs after the container starts fails
  - the postStart command does not exist
  - a lifecycle hook fails on startup
  - the postStart script is not in the image, so the kubelet kills the container
  - the script `warm-cache.sh` is missing
  - bad post start handler causes the crash loop
  - the command that runs right after the container starts fails
  - wrong postStart command
