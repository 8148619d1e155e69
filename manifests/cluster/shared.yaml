# What all sandboxes share. `kubedrill setup` applies it.
apiVersion: v1
kind: Namespace
metadata:
  name: kubedrill
  labels:
    pod-security.kubernetes.io/enforce: restricted
---
# The bot's identity lives outside the sandboxes, so no pod in one can run as it.
apiVersion: v1
kind: ServiceAccount
metadata: { name: kubedrill, namespace: kubedrill }
---
apiVersion: scheduling.k8s.io/v1
kind: PriorityClass
metadata: { name: kubedrill-shop }
description: Practice pods give way to everything else, and Cluster Autoscaler adds no node for them.
value: -100
preemptionPolicy: Never
---
# The same, for teams' own apps.
apiVersion: scheduling.k8s.io/v1
kind: PriorityClass
metadata: { name: kubedrill-practice }
description: Practice pods give way to everything else, and Cluster Autoscaler adds no node for them.
value: -100
preemptionPolicy: Never
