# yaml-language-server: $schema=drill.schema.json
id: crash-config
title: Required environment variable is missing
topic: crashes
difficulty: easy
victims: [api, web]
page: errors

inject:
  - set env deploy/{victim} CURRENCY-
evidence:
  - run: get pods -l app={victim}
    shows: 0/1\s+\S+\s+[1-9]
  - run: logs -l app={victim}
    shows: required environment variable CURRENCY
fix:
  - set env deploy/{victim} CURRENCY=EUR

hints:
  - Look at the RESTARTS column.
  - 'Describe the pod. How did the container last end: with which reason, and which exit code?'
  - Exit code 1 is the application's own choice. Read its last words, with `logs` or `logs --previous`.
debrief:
  mechanism: >-
    A release dropped the environment variable `CURRENCY`, which {victim} requires. It exits with code 1 at every
    start. By default the kubelet restarts it at once, then after 10 seconds, doubling up to five minutes.
  fix: Set the variable again, or roll back.
  trap: >-
    For much of the back-off the STATUS can read `Error`, not `CrashLoopBackOff`. Go by the restart count and the last
    state.
  prevention: Check the rendered manifests against the settings that the application requires, before the rollout.
  alert: |-
    increase(kube_pod_container_status_restarts_total[1h]) > 3

says:
  - missing env var
  - a required setting is not set, so the app exits at startup
  - it crashes on startup, as it has no value for a variable
  - someone removed an environment variable from the deployment
  - the variable `CURRENCY` is not set
  - a release dropped `CURRENCY`, and the app crashes with exit 1
  - the app crashes on boot because of missing configuration
  - config validation fails at startup for an empty variable
  - CrashLoopBackOff because a mandatory variable is unset
  - bad environment config crashes the app
  - the env lacks a value that the app needs
  - a required config value is missing
  - an env var was left out, so it throws on start
