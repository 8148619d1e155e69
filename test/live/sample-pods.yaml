# A server, and clients of each image. Port 8080 is open, nothing listens on 8081, and a policy denies 8082.
apiVersion: v1
kind: Service
metadata: { name: api }
spec:
  selector: { app: api }
  ports:
    - { name: http, port: 8080 }
    - { name: closed, port: 8081 }
    - { name: http-denied, port: 8082 }
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: api }
spec:
  podSelector: { matchLabels: { app: api } }
  ingress: [{ ports: [{ port: 8080 }, { port: 8081 }] }]
---
apiVersion: v1
kind: Pod
metadata: { name: api, labels: { app: api } }
spec:
  automountServiceAccountToken: false
  terminationGracePeriodSeconds: 1
  securityContext: { runAsUser: 1000 }
  containers:
    - name: main
      image: node:22-alpine
      # With no command, the entry point has to hand these to node.
      args:
        - -e
        - |
          const answer = ({ url }, reply) => (url === '/ready' ? reply.writeHead(503).end('warming up') : reply.end('ok'));
          for (const port of [8080, 8082]) http.createServer(answer).listen(port);
      ports: [{ name: http, containerPort: 8080 }]
      readinessProbe: { tcpSocket: { port: 8080 }, periodSeconds: 1 }
---
# As on OpenShift: the user id is on the container, and the image has no name for it.
apiVersion: v1
kind: Pod
metadata: { name: client }
spec:
  automountServiceAccountToken: false
  terminationGracePeriodSeconds: 1
  containers:
    - name: main
      image: postgres:17-alpine
      command: [sh, -c, "trap 'echo got SIGINT; exit' INT; sleep 3600 & wait"]
      securityContext: { runAsUser: 1000680000 }
