apiVersion: apps/v1
kind: Deployment
metadata:
  name: frontend
  labels:
    app.kubernetes.io/name: guestbook
    app.kubernetes.io/component: frontend
spec:
  replicas: 2
  selector:
    matchLabels:
      app.kubernetes.io/name: guestbook
      app.kubernetes.io/component: frontend
  template:
    metadata:
      labels:
        app.kubernetes.io/name: guestbook
        app.kubernetes.io/component: frontend
    spec:
      containers:
        - name: nginx
          image: nginx:1.28-alpine
          ports:
            - name: http
              containerPort: 80
          env:
            - name: API_URL
              value: http://entries.{namespace}.svc.cluster.local
            - name: NGINX_ENTRYPOINT_LOCAL_RESOLVERS
              value: "1"
          readinessProbe:
            httpGet:
              path: /healthz
              port: http
            periodSeconds: 2
          resources:
            requests:
              cpu: 20m
              memory: 32Mi
            limits:
              memory: 128Mi
          volumeMounts:
            - name: templates
              mountPath: /etc/nginx/templates
            - name: site
              mountPath: /usr/share/nginx/html
            - name: nginx-var-cache-nginx
              mountPath: /var/cache/nginx
            - name: nginx-var-run
              mountPath: /var/run
            - name: nginx-etc-nginx-conf-d
              mountPath: /etc/nginx/conf.d
          securityContext:
            allowPrivilegeEscalation: false
            capabilities:
              drop:
                - ALL
            runAsUser: 101
            runAsGroup: 101
      volumes:
        - name: templates
          configMap:
            name: nginx-templates
        - name: site
          configMap:
            name: site
        - name: nginx-var-cache-nginx
          emptyDir: {}
        - name: nginx-var-run
          emptyDir: {}
        - name: nginx-etc-nginx-conf-d
          emptyDir: {}
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        seccompProfile:
          type: RuntimeDefault
        sysctls:
          - name: net.ipv4.ip_unprivileged_port_start
            value: "0"
---
apiVersion: v1
kind: Service
metadata:
  name: guestbook
spec:
  type: ClusterIP
  selector:
    app.kubernetes.io/name: guestbook
    app.kubernetes.io/component: frontend
  ports:
    - name: http
      port: 80
      targetPort: http
