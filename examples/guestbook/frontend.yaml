# nginx serves the page, and passes /api/ on to the API.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: frontend
  namespace: production
  labels: { app.kubernetes.io/name: guestbook, app.kubernetes.io/component: frontend }
spec:
  replicas: 12
  selector:
    matchLabels: { app.kubernetes.io/name: guestbook, app.kubernetes.io/component: frontend }
  template:
    metadata:
      labels: { app.kubernetes.io/name: guestbook, app.kubernetes.io/component: frontend }
    spec:
      nodeSelector: { pool.example/name: web }
      containers:
        - name: nginx
          image: nginx:1.28-alpine
          ports:
            - { name: http, containerPort: 80 }
          env:
            - { name: API_URL, value: "http://entries.production.svc.cluster.local" }
            - { name: NGINX_ENTRYPOINT_LOCAL_RESOLVERS, value: "1" }
          readinessProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
          resources:
            requests: { cpu: 20m, memory: 32Mi }
            limits: { memory: 128Mi }
          volumeMounts:
            - { name: templates, mountPath: /etc/nginx/templates }
            - { name: site, mountPath: /usr/share/nginx/html }
      volumes:
        - { name: templates, configMap: { name: nginx-templates } }
        - { name: site, configMap: { name: site } }
---
apiVersion: v1
kind: Service
metadata:
  name: guestbook
  namespace: production
spec:
  type: LoadBalancer
  selector: { app.kubernetes.io/name: guestbook, app.kubernetes.io/component: frontend }
  ports:
    - { name: http, port: 80, targetPort: http }
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: nginx-templates
  namespace: production
data:
  default.conf.template: |
    server {
      listen 80;
      root /usr/share/nginx/html;
      resolver ${NGINX_LOCAL_RESOLVERS} valid=2s ipv6=off;
      resolver_timeout 1s;

      location = /healthz {
        access_log off;
        return 200 "ok\n";
      }

      location /api/ {
        # With a variable, nginx looks the name up as it runs, and not only as it starts.
        set $api ${API_URL};
        proxy_pass $api;
        proxy_connect_timeout 1s;
        proxy_read_timeout 5s;
      }
    }
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: site
  namespace: production
data:
  index.html: |
    <!doctype html>
    <title>Guestbook</title>
    <h1>Guestbook</h1>
    <form method="post" action="/api/entries" enctype="text/plain">
      <input name="message" required> <button>Sign</button>
    </form>
    <iframe src="/api/entries" title="Entries"></iframe>
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: frontend
  namespace: production
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: frontend }
  minReplicas: 12
  maxReplicas: 40
  metrics:
    - type: Resource
      resource: { name: cpu, target: { type: Utilization, averageUtilization: 70 } }
---
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: guestbook
  namespace: production
spec:
  rules:
    - host: www.guestbook.example
      http:
        paths:
          - path: /
            pathType: Prefix
            backend: { service: { name: guestbook, port: { name: http } } }
