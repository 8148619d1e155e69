# All that the bot may do in a sandbox.
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata: { name: kubedrill, namespace: kubedrill-1 }
rules:
  # The shop: installed, broken, fixed and reset.
  - apiGroups: [""]
    resources: [pods, services, configmaps, secrets, persistentvolumeclaims]
    verbs: &manage [get, list, watch, create, patch, delete]
  - apiGroups: [apps]
    resources: [deployments, replicasets, statefulsets, controllerrevisions]
    verbs: *manage
  - apiGroups: [batch]
    resources: [jobs, cronjobs]
    verbs: *manage
  - apiGroups: [policy]
    resources: [poddisruptionbudgets]
    verbs: *manage
  - apiGroups: [apps]
    resources: [deployments/scale, statefulsets/scale]
    verbs: [get, patch]
  - apiGroups: [""]
    resources: [events]
    verbs: [get, list, watch, deletecollection]

  # Kinds that the guards share: only the shop's own objects, by name.
  - apiGroups: [""]
    resources: [resourcequotas]
    resourceNames: [compute]
    verbs: &replace [create, patch, delete]
  - apiGroups: [""]
    resources: [serviceaccounts]
    resourceNames: [worker]
    verbs: *replace
  - apiGroups: [rbac.authorization.k8s.io]
    resources: [roles, rolebindings]
    resourceNames: [worker]
    verbs: *replace
  - apiGroups: [networking.k8s.io]
    resources: [networkpolicies]
    resourceNames: [allow-dns, allow-egress, allow-kube-api, allow-web, allow-api, allow-db]
    verbs: *replace

  # Looking around.
  - apiGroups: [""]
    resources: [endpoints, limitranges, resourcequotas, serviceaccounts]
    verbs: &read [get, list, watch]
  - { apiGroups: [apps], resources: [daemonsets], verbs: *read }
  - { apiGroups: [autoscaling], resources: [horizontalpodautoscalers], verbs: *read }
  - { apiGroups: [discovery.k8s.io], resources: [endpointslices], verbs: *read }
  - { apiGroups: [networking.k8s.io], resources: [ingresses, networkpolicies], verbs: *read }
  - { apiGroups: [rbac.authorization.k8s.io], resources: [roles, rolebindings], verbs: *read }
  - { apiGroups: [metrics.k8s.io], resources: [pods], verbs: [get, list] }
  - { apiGroups: [authorization.k8s.io], resources: [localsubjectaccessreviews], verbs: [create] }
  - { apiGroups: [""], resources: [pods/log], verbs: [get] }
  - { apiGroups: [""], resources: [pods/exec], verbs: [get, create] }
  - { apiGroups: [""], resources: [pods/ephemeralcontainers], verbs: [patch] }
  - { apiGroups: [""], resources: [pods/eviction], verbs: [create] }

  # In a Role, this reaches only the sandbox's own Namespace object, whose label the bot checks.
  - { apiGroups: [""], resources: [namespaces], verbs: [get] }

  # The Lease that keeps two rounds out of one sandbox.
  - { apiGroups: [coordination.k8s.io], resources: [leases], verbs: [get, list, watch, create, patch] }
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata: { name: kubedrill, namespace: kubedrill-1 }
roleRef: { apiGroup: rbac.authorization.k8s.io, kind: Role, name: kubedrill }
subjects: [{ kind: ServiceAccount, name: kubedrill, namespace: kubedrill }]
