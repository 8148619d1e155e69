apiVersion: v1
kind: ServiceAccount
# Without a field of its own, the server would not note who changes it, and a reset could not undo a drill's edits.
metadata: { name: worker, labels: { app: worker } }
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata: { name: worker }
rules:
  - { apiGroups: [""], resources: [configmaps], verbs: [get] }
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata: { name: worker }
roleRef: { apiGroup: rbac.authorization.k8s.io, kind: Role, name: worker }
subjects: [{ kind: ServiceAccount, name: worker }]
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: worker
  labels: { app: worker }
spec:
  replicas: 1
  strategy: { type: Recreate }
  selector:
    matchLabels: { app: worker }
  template:
    metadata:
      labels: { app: worker }
    spec:
      serviceAccountName: worker
      priorityClassName: kubedrill-shop
      enableServiceLinks: false
      terminationGracePeriodSeconds: 10
      dnsConfig:
        options: [{ name: timeout, value: "1" }, { name: attempts, value: "1" }]
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: worker
          image: node:22-alpine
          command: [node, /app/worker.mjs]
          env:
            - { name: CURRENCY, value: EUR }
            - { name: DB_HOST, value: db }
            - name: DB_PASSWORD
              valueFrom: { secretKeyRef: { name: db-credentials, key: password } }
          resources:
            # The storage request would default to the limit, and the nodes of rootless kind have none to give.
            requests: { cpu: 20m, memory: 40Mi, ephemeral-storage: "0" }
            limits: { memory: 128Mi, ephemeral-storage: 64Mi }
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: code, mountPath: /app, readOnly: true }
            - { name: spool, mountPath: /var/spool/labels }
      volumes:
        - { name: code, configMap: { name: shop-code } }
        - { name: spool, emptyDir: {} }
