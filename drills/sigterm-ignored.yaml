# yaml-language-server: $schema=drill.schema.json
id: sigterm-ignored
title: Process ignores the stop signal under a long grace period
topic: lifecycle
difficulty: hard
victims: [db]
page: unconfirmed

inject:
  - |-
    patch statefulset/db -p '{"spec":{"template":{"spec":{"terminationGracePeriodSeconds":2700,"containers":[{"name":"{victim}","command":["sh","-c","sh /scripts/start.sh; echo stopped"]}]}}}}'
  - rollout status statefulset/db --timeout=150s
  - delete pod db-0 --wait=false
evidence:
  - run: get pods -l app={victim}
    shows: db-0\s+1/1\s+Terminating
  - run: describe pods -l app={victim}
    shows: Termination Grace Period:\s+2700s
fix:
  - rollout undo statefulset/db
  - delete pod db-0 --grace-period=1
mended:
  - run: get statefulset/db -o jsonpath='{.spec.template.spec.containers[0].command}'
    shows: start\.sh"\]
    otherwise: db would ignore the next stop signal too

hints:
  - One pod is on its way out. How long has it been going?
  - The StatefulSet makes no replacement while the old pod exists. Is its container still running?
  - >-
    It has no finalizer, and its log shows no shutdown. Which process is PID 1, and how long will the kubelet wait?
debrief:
  mechanism: >-
    db now starts behind a shell that is PID 1. The shell neither stops on the stop signal nor passes it on. That
    signal is SIGTERM for most images, but the postgres image sets `STOPSIGNAL SIGINT`. PostgreSQL never hears that it
    should stop, and the kubelet waits out a grace period of 45 minutes before it sends SIGKILL.
  fix: >-
    Restore the command, then end the old process. Once a pod is terminating, the kubelet ignores a request for a
    shorter grace period, so in production you `exec` in and signal the process. Here the bot does that when you delete
    the pod with a short one.
  trap: >-
    Traffic still flows, since a Service falls back on a terminating pod when it has no other. The outage comes later,
    with an unclean kill. `--force` removes only the object, and risks two databases on one volume.
  prevention: End wrapper scripts with `exec`, and test that each image stops promptly on its stop signal.
  alert: |-
    kube_pod_deletion_timestamp
      and on (namespace, pod) kube_pod_deletion_timestamp offset 10m

says:
  - it ignores SIGTERM
  - terminationGracePeriodSeconds is huge
  - the process does not handle the TERM signal, so the pod stays Terminating
  - stuck Terminating with no finalizer, waiting out the grace period
  - PID 1 does not forward signals
  - the container does not shut down when asked to stop
  - a shell wrapper traps the termination signal
  - the process will not exit, and the kubelet waits a long time before SIGKILL
  - graceful shutdown hangs
  - the grace period is 45 minutes long
  - postgres runs behind a shell and never gets the stop signal
  - there is no SIGTERM handler
  - it refuses to terminate gracefully
