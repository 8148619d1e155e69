# yaml-language-server: $schema=drill.schema.json
id: no-readiness
title: No readiness probe
topic: probes
difficulty: hard
victims: [api]
page: blip
noise: true

inject:
  - |-
    patch deploy/{victim} -p '{"spec":{"strategy":{"type":"RollingUpdate"},"template":{"spec":{"containers":[{"name":"{victim}","startupProbe":null,"readinessProbe":null,"livenessProbe":{"initialDelaySeconds":30},"env":[{"name":"WARMUP_SECONDS","value":"8"}]}]}}}}'
evidence:
  - run: logs -l app=web --tail=400
    shows: ECONNREFUSED
  - run: logs -l app={victim} --tail=400
    shows: warming caches
  - run: describe deploy {victim}
    shows: 'Liveness:'
    lacks: 'Readiness:'
fix:
  - rollout undo deploy/{victim}

hints:
  - All is well now. What was going on in the events when the errors happened?
  - >-
    A rolling update should lose no requests. Compare when the new pods got traffic with when they began to listen.
  - What tells Kubernetes that a new pod can take requests? Look for it in the Deployment.
debrief:
  mechanism: >-
    {victim} has no readiness probe, so a pod counts as ready as soon as its container runs. The rolling update
    replaced the old pods with new ones that were still warming up, and connections were refused until they listened.
  fix: Give it a readiness probe.
  trap: >-
    The rollout reports success, and every pod is `1/1` by the time anyone looks. It will happen again at each release
    and each scale-up.
  prevention: Require a readiness probe, by policy, on everything behind a Service.
  alert: |-
    # A few seconds of errors are too few for an alert on the error ratio.
    sum by (namespace) (increase(shop_http_requests_total{code=~"5.."}[5m])) > 0
      and on (namespace) changes(kube_deployment_status_observed_generation[5m]) > 0

says:
  - the readiness probe is missing
  - someone removed the readinessProbe
  - pods get traffic before they are ready
  - during a rollout, requests are sent to pods that are not ready
  - new pods are marked Ready at once, before the app listens
  - errors on every rollout because there is no readiness check
  - the deployment defines no probe, so requests reach pods that are still starting
  - nothing gates traffic until the app has warmed up
  - the Service sends requests to new pods too early
  - the readiness and startup probes were removed, so pods get traffic while they warm up
  - there are no health checks
  - fresh pods are put into rotation while they are still warming up
  - no readiness probe is configured, so rollouts drop requests
  - pods join the endpoints before they can serve
