apiVersion: apps/v1
kind: Deployment
metadata:
  name: backend
  labels:
    app.kubernetes.io/name: guestbook
    app.kubernetes.io/component: backend
spec:
  replicas: 1
  strategy:
    type: Recreate
  selector:
    matchLabels:
      app.kubernetes.io/name: guestbook
      app.kubernetes.io/component: backend
  template:
    metadata:
      labels:
        app.kubernetes.io/name: guestbook
        app.kubernetes.io/component: backend
    spec:
      containers:
        - name: server
          image: redis:7-alpine
          command:
            - nc
            - -lk
            - -p
            - "8000"
            - -e
            - /bin/sh
            - /app/answer.sh
          ports:
            - name: api
              containerPort: 8000
          envFrom:
            - configMapRef:
                name: backend-settings
          env:
            - name: REDIS_HOST
              value: redis.{namespace}.svc.cluster.local
            - name: REDISCLI_AUTH
              valueFrom:
                secretKeyRef:
                  name: redis-auth
                  key: password
          resources:
            requests:
              cpu: 20m
              memory: 32Mi
            limits:
              memory: 128Mi
          volumeMounts:
            - name: code
              mountPath: /app
          securityContext:
            allowPrivilegeEscalation: false
            capabilities:
              drop:
                - ALL
            runAsUser: 999
            runAsGroup: 1000
      volumes:
        - name: code
          configMap:
            name: backend-code
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        seccompProfile:
          type: RuntimeDefault
---
apiVersion: v1
kind: Service
metadata:
  name: entries
spec:
  selector:
    app.kubernetes.io/name: guestbook
    app.kubernetes.io/component: backend
  ports:
    - name: http
      port: 80
      targetPort: api
