# An app with every habit that a sandbox forbids. Its addresses are reserved for documentation.
apiVersion: apps/v1
kind: Deployment
metadata: { name: web, namespace: prod }
spec:
  replicas: 40
  paused: yes
  selector: { matchLabels: &web { tier: web } }
  template:
    metadata:
      labels: { <<: *web, sidecar.istio.io/inject: "true" }
      annotations: { container.apparmor.security.beta.kubernetes.io/nginx: unconfined }
    spec:
      serviceAccount: web
      hostNetwork: true
      hostPID: true
      dnsPolicy: None
      dnsConfig: { nameservers: [192.0.2.53] }
      hostAliases: [{ ip: 192.0.2.7, hostnames: [db.invalid] }]
      nodeName: big-1
      nodeSelector: { pool: big }
      tolerations: [{ operator: Exists }]
      priorityClassName: system-cluster-critical
      runtimeClassName: gvisor
      imagePullSecrets: [{ name: registry }]
      terminationGracePeriodSeconds: 3600
      securityContext:
        runAsUser: 0
        seccompProfile: { type: Unconfined }
        seLinuxOptions: { type: spc_t }
        sysctls: [{ name: net.core.somaxconn, value: "4096" }]
      initContainers:
        - { name: fix-owner, image: busybox, command: [chown, -R, "101", /uploads] }
        - { name: greet, image: "nginx:1.28-alpine", command: ["true"], securityContext: { runAsNonRoot: false } }
      containers:
        - name: nginx
          image: nginx:1.28-alpine
          ports: [{ containerPort: 80, hostPort: 80 }]
          envFrom: [{ configMapRef: { name: flags } }]
          resources: { limits: { cpu: 8, memory: 64Gi, nvidia.com/gpu: 1 } }
          readinessProbe: { httpGet: { host: 192.0.2.8, port: 80 } }
          lifecycle: { preStop: { sleep: { seconds: 600 } } }
          securityContext:
            privileged: true
            procMount: Unmasked
            appArmorProfile: { type: Unconfined }
            capabilities: { add: [SYS_ADMIN, NET_BIND_SERVICE], drop: [all] }
          volumeMounts:
            - { name: socket, mountPath: /docker.sock }
            - { name: logs, mountPath: /logs, mountPropagation: Bidirectional }
            - { name: shared, mountPath: /shared }
            - { name: run, mountPath: /run }
            - { name: uploads, mountPath: /uploads }
            - { name: tls, mountPath: /tls }
            - { name: site, mountPath: /site }
            - { name: token, mountPath: /token }
        - { name: istio-proxy, image: registry.invalid/proxyv2 }
      volumes:
        - { name: socket, hostPath: { path: /var/run/docker.sock } }
        - { name: logs, hostPath: { path: /var/log } }
        - { name: shared, nfs: { server: files.invalid, path: / } }
        - { name: run, emptyDir }
        - { name: uploads, persistentVolumeClaim: { claimName: uploads } }
        - { name: tls, secret: { secretName: web-tls, defaultMode: 0400 } }
        - { name: site, configMap: { name: site } }
        - { name: token, projected: { sources: [{ serviceAccountToken: { path: token } }] } }
---
apiVersion: v1
kind: List
items:
  - apiVersion: v1
    kind: Service
    metadata: { name: web, namespace: prod }
    spec:
      type: LoadBalancer
      externalTrafficPolicy: Local
      externalIPs: [192.0.2.9]
      loadBalancerSourceRanges: [192.0.2.0/24]
      selector: { tier: web }
      ports: [{ port: 80, nodePort: 30080 }]
  - apiVersion: v1
    kind: ServiceAccount
    metadata: { name: web, annotations: { eks.amazonaws.com/role-arn: none } }
  - apiVersion: v1
    kind: PersistentVolumeClaim
    metadata: { name: uploads }
    spec:
      storageClassName: fast
      volumeName: real-uploads
      accessModes: [ReadWriteMany]
      resources: { requests: { storage: 2Ti } }
  - apiVersion: v1
    kind: ConfigMap
    metadata: { name: site }
    immutable: true
    data: { title: Site, database: "postgres://app:s3cond-best@db.data.svc.cluster.local/app" }
  - {
      apiVersion: v1,
      kind: Secret,
      metadata: { name: web-tls },
      type: kubernetes.io/tls,
      data: { tls.crt: AAAA, tls.key: AAAA },
    }
  - {
      apiVersion: v1,
      kind: Secret,
      metadata: { name: registry },
      type: kubernetes.io/dockerconfigjson,
      data: { .dockerconfigjson: e30= },
    }
  - {
      apiVersion: v1,
      kind: Service,
      metadata: { name: payments },
      spec: { type: ExternalName, externalName: pay.invalid },
    }
  - { apiVersion: networking.k8s.io/v1, kind: Ingress, metadata: { name: web } }
  - { apiVersion: rbac.authorization.k8s.io/v1, kind: ClusterRole, metadata: { name: reader } }
  - { apiVersion: serving.knative.dev/v1, kind: Service, metadata: { name: knative } }
---
apiVersion: apps/v1beta1
kind: StatefulSet
metadata: { name: db, namespace: data }
spec:
  serviceName: db
  replicas: 7
  podManagementPolicy: Parallel
  template:
    metadata: { labels: { tier: db } }
    spec:
      containers:
        - name: postgres
          image: postgres:17-alpine
          env: [{ name: POSTGRES_PASSWORD, value: s3cond-best }]
          volumeMounts: [{ name: data, mountPath: /var/lib/postgresql/data }]
      volumes: [{ name: data, persistentVolumeClaim: { claimName: data } }]
  volumeClaimTemplates:
    - metadata: { name: data, annotations: { volume.beta.kubernetes.io/storage-class: fast } }
      spec: { accessModes: [ReadWriteOnce], resources: { requests: { storage: 500Gi } } }
      status: { phase: Pending }
---
apiVersion: v1
kind: Service
metadata: { name: db, namespace: data }
spec: { clusterIP: None, selector: { tier: db }, ports: [{ port: 5432 }] }
---
apiVersion: policy/v1beta1
kind: PodDisruptionBudget
metadata: { name: db }
spec: { minAvailable: 6, selector: { matchLabels: { tier: db } } }
---
apiVersion: v1
kind: List
items:
  - apiVersion: v1
    kind: Pod
    metadata: { name: tool }
    spec: &idle
      terminationGracePeriodSeconds: 1
      containers: [{ name: idle, image: "redis:7-alpine", command: [sleep, "3600"] }]
  - apiVersion: v1
    kind: Pod
    metadata: { name: smoke, annotations: { helm.sh/hook: test } }
    spec: *idle
  - apiVersion: v1
    kind: ReplicationController
    metadata: { name: legacy }
    spec: { replicas: 0, selector: { tier: legacy }, template: { metadata: { labels: { tier: legacy } }, spec: *idle } }
  - apiVersion: argoproj.io/v1alpha1
    kind: Rollout
    metadata: { name: canary }
    spec:
      replicas: 9
      strategy: { canary: {} }
      selector: { matchLabels: { tier: canary } }
      template: { metadata: { labels: { tier: canary } }, spec: *idle }
  - apiVersion: extensions/v1beta1
    kind: DaemonSet
    metadata: { name: edge }
    spec: { templateGeneration: 2, template: { metadata: { labels: { tier: edge } }, spec: *idle } }
  - apiVersion: extensions/v1beta1
    kind: DaemonSet
    metadata: { name: agent }
    spec: { template: { metadata: { labels: { tier: agent } }, spec: { <<: *idle, hostPID: true } } }
  - apiVersion: batch/v1
    kind: Job
    metadata: { generateName: migrate-, annotations: { helm.sh/hook: "pre-install,pre-upgrade" } }
    spec:
      selector: { matchLabels: { controller-uid: "1" } }
      template:
        metadata: { labels: { controller-uid: "1", job-name: migrate } }
        spec: &once
          restartPolicy: Never
          containers: [{ name: once, image: "redis:7-alpine", command: ["true"] }]
  - apiVersion: batch/v1
    kind: Job
    metadata: { name: cleanup, annotations: { helm.sh/hook: pre-delete } }
    spec: { template: { spec: *once } }
  - apiVersion: batch/v1beta1
    kind: CronJob
    metadata: { name: report }
    spec:
      schedule: 0 3 * * *
      jobTemplate:
        spec:
          template:
            spec:
              <<: *once
              serviceAccountName: reporter
              volumes: [{ name: scratch, persistentVolumeClaim: { claimName: scratch } }]
