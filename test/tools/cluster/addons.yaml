# What a managed cluster brings along: storage, DNS, resource metrics and NetworkPolicy enforcement.
apiVersion: storage.k8s.io/v1
kind: StorageClass
metadata:
  name: standard
  annotations: { storageclass.kubernetes.io/is-default-class: "true" }
provisioner: kubernetes.io/host-path
---
apiVersion: v1
kind: ServiceAccount
metadata: { name: addons, namespace: kube-system }
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata: { name: addons }
subjects: [{ kind: ServiceAccount, name: addons, namespace: kube-system }]
roleRef: { apiGroup: rbac.authorization.k8s.io, kind: ClusterRole, name: cluster-admin }
---
apiVersion: v1
kind: ConfigMap
metadata: { name: coredns, namespace: kube-system }
data:
  Corefile: |
    cluster.local {
      kubernetes
    }
    . {
      template ANY ANY {
        rcode NXDOMAIN
      }
    }
---
apiVersion: apps/v1
kind: Deployment
metadata: { name: coredns, namespace: kube-system }
spec:
  selector: { matchLabels: &dns { k8s-app: kube-dns } }
  template:
    metadata: { labels: *dns }
    spec:
      serviceAccountName: addons
      # Node faults happen on node-2, and should take nothing else with them.
      nodeSelector: { kubernetes.io/hostname: node-1 }
      dnsPolicy: Default
      volumes: [{ name: config, configMap: { name: coredns } }]
      containers:
        - name: coredns
          image: registry.k8s.io/coredns:local
          # It runs on a copy, which network.sh edits.
          command: [sh, -c, cp /etc/coredns/Corefile /tmp && exec coredns -conf /tmp/Corefile]
          volumeMounts: [{ name: config, mountPath: /etc/coredns }]
          readinessProbe: { tcpSocket: { port: 53 }, periodSeconds: 1 }
          # Every connection waits for DNS and the policy engine, so a busy machine must not starve them.
          resources: { requests: { cpu: 300m } }
---
apiVersion: v1
kind: Service
metadata: { name: kube-dns, namespace: kube-system }
spec:
  selector: { k8s-app: kube-dns }
  clusterIP: 10.96.0.10
  ports:
    - { name: dns, port: 53, protocol: UDP }
    - { name: dns-tcp, port: 53, protocol: TCP }
---
apiVersion: apps/v1
kind: Deployment
metadata: { name: metrics-server, namespace: kube-system }
spec:
  selector: { matchLabels: &metrics { k8s-app: metrics-server } }
  template:
    metadata: { labels: *metrics }
    spec:
      serviceAccountName: addons
      nodeSelector: { kubernetes.io/hostname: node-1 }
      containers:
        - name: metrics-server
          image: registry.k8s.io/metrics-server:local
          command: [metrics-server]
          args:
            - --secure-port=4443
            - --cert-dir=/tmp
            - --metric-resolution=10s
            - --kubelet-request-timeout=5s
            - --kubelet-insecure-tls
            - --kubelet-preferred-address-types=InternalIP
          resources: { requests: { cpu: 50m } }
---
apiVersion: v1
kind: Service
metadata: { name: metrics-server, namespace: kube-system }
spec:
  selector: { k8s-app: metrics-server }
  ports: [{ port: 443, targetPort: 4443 }]
---
apiVersion: apiregistration.k8s.io/v1
kind: APIService
metadata: { name: v1beta1.metrics.k8s.io }
spec:
  service: { name: metrics-server, namespace: kube-system }
  group: metrics.k8s.io
  version: v1beta1
  groupPriorityMinimum: 100
  versionPriority: 100
  insecureSkipTLSVerify: true
---
apiVersion: apps/v1
kind: DaemonSet
metadata: { name: network-policies, namespace: kube-system }
spec:
  selector: { matchLabels: &policies { k8s-app: network-policies } }
  template:
    metadata: { labels: *policies }
    spec:
      serviceAccountName: addons
      priorityClassName: system-node-critical
      hostNetwork: true
      tolerations: [{ operator: Exists }]
      containers:
        - name: network-policies
          image: registry.k8s.io/kube-network-policies:local
          command: [kube-network-policies, --disable-nri]
          securityContext: { capabilities: { add: [NET_ADMIN] } }
          resources: { requests: { cpu: 300m } }
