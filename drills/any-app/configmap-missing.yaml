id: configmap-missing
release: all-at-once

inject:
  - |-
    patch {workload} -p '{"spec":{"template":{"spec":{"volumes":[{"name":"settings-v2","configMap":{"name":"{victim}-settings-v2"}}],"containers":[{"name":"{container}","volumeMounts":[{"name":"settings-v2","mountPath":"/etc/settings-v2"}]}]}}}}'
evidence:
  - run: get pods -l '{selector}'
    shows: ContainerCreating|Init:0/
  - run: describe pods -l '{selector}'
    shows: configmap "{victim}-settings-v2" not found
fix:
  - create configmap {victim}-settings-v2 --from-literal=locale=en

debrief:
  mechanism: >-
    {victim} mounts a ConfigMap that does not exist. The kubelet creates no container until every volume is ready, so
    the pod never starts, and reports `FailedMount`. {rolloutIfNeverReady}
