apiVersion: v1
kind: LimitRange
metadata: { name: platform }
spec:
  limits:
    - type: Container
      # Six pods with this default would not fit the quota.
      default: { cpu: "1", memory: 256Mi }
      defaultRequest: { cpu: 100m, memory: 64Mi }
      min: { cpu: 25m }
      max: { cpu: "2", memory: 1Gi }
---
apiVersion: v1
kind: ResourceQuota
metadata: { name: platform }
spec:
  hard: { limits.cpu: "4" }
