# yaml-language-server: $schema=drill.schema.json
id: readonly-path
title: App writes to a read-only filesystem
topic: startup
difficulty: medium
victims: [worker]
page: backlog

inject:
  - |-
    patch deploy/{victim} -p '{"spec":{"template":{"spec":{"containers":[{"name":"{victim}","volumeMounts":[{"mountPath":"/var/spool/labels","readOnly":true}]}]}}}}'
evidence:
  - run: logs -l app={victim}
    shows: EROFS
  - run: describe pods -l app={victim}
    shows: /var/spool/labels from spool \(ro\)
fix:
  - rollout undo deploy/{victim}

hints:
  - Every pod is running. Which component ships the orders, and what does it say?
  - The error names a path. How does that path get into the container?
  - Look at the two letters after each entry under `Mounts`.
debrief:
  mechanism: >-
    The worker writes a label for each order into a volume that is now mounted read-only. Every write fails with
    `EROFS`, so every batch is abandoned.
  fix: Mount the volume writable again.
  trap: '`EROFS` is about the mount, and `EACCES` about ownership. No `fsGroup` or `chmod` cures the first.'
  prevention: When you harden a workload, give each path that it writes an `emptyDir`, and test a real write.
  alert: |-
    # The worker looks healthy from outside, so watch the result: orders that customers find unshipped.
    sum by (namespace) (rate(shop_order_lookups_total{shipped="false"}[5m]))
      / sum by (namespace) (rate(shop_order_lookups_total[5m])) > 0.9

says:
  - 'EROFS: read-only file system'
  - the volume is mounted read-only
  - readOnlyRootFilesystem is on and there is no writable volume
  - the spool directory is not writable
  - it cannot write its labels because the mount is readOnly
  - the app tries to write files to a read-only path
  - the writable emptyDir for the spool is missing
  - the root filesystem is immutable, so writes fail
  - writes to the spool are refused because of how it is mounted
  - readOnly is true on the volumeMount
  - no write access to the volume
