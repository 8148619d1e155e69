# A sandbox's guards. The bot's Role cannot write any of them.
apiVersion: v1
kind: Namespace
metadata:
  name: kubedrill-1
  labels:
    kubedrill.io/sandbox: "true"
    pod-security.kubernetes.io/enforce: restricted
---
apiVersion: v1
kind: ResourceQuota
metadata: { name: sandbox, namespace: kubedrill-1 }
spec:
  hard:
    pods: "20"
    requests.memory: 2Gi
    limits.memory: 4Gi
    persistentvolumeclaims: "2"
    requests.storage: 2Gi
    services.loadbalancers: "0"
    services.nodeports: "0"
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: default-deny, namespace: kubedrill-1 }
spec:
  podSelector: {}
  policyTypes: [Ingress, Egress]
