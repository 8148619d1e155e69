id: pvc-pending
release: all-at-once

inject:
  - |-
    apply '
    apiVersion: v1
    kind: PersistentVolumeClaim
    metadata: {name: "{victim}-exports"}
    spec:
      storageClassName: ssd-retain-v2
      accessModes: [ReadWriteOnce]
      resources: {requests: {storage: 100Mi}}'
  - |-
    patch {workload} -p '{"spec":{"template":{"spec":{"volumes":[{"name":"exports-v2","persistentVolumeClaim":{"claimName":"{victim}-exports"}}],"containers":[{"name":"{container}","volumeMounts":[{"name":"exports-v2","mountPath":"/mnt/exports-v2"}]}]}}}}'
evidence:
  - run: get pods -l '{selector}'
    shows: Pending
  - run: get pvc
    shows: '{victim}-exports\s+Pending'
  - run: describe pvc {victim}-exports
    shows: storageclass.*not found
fix:
  - rollout undo {workload}

debrief:
  mechanism: >-
    {victim} was given a new volume, whose claim names a StorageClass that does not exist. Nothing provisions it, the
    claim stays `Pending`, and a pod with an unbound claim cannot be scheduled. {rolloutIfNeverReady}
  fix: Roll back.

says:
  - wrong storageClassName
  - storageclass `ssd-retain-v2` not found
  - the new volume was never created, so its claim is Pending
