# The API is a shell script behind BusyBox's nc, so that it needs no image of its own. Redis's image has redis-cli.
# It has one replica and no readiness probe.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: backend
  namespace: production
  labels: { app.kubernetes.io/name: guestbook, app.kubernetes.io/component: backend }
spec:
  replicas: 1
  strategy: { type: Recreate }
  selector:
    matchLabels: { app.kubernetes.io/name: guestbook, app.kubernetes.io/component: backend }
  template:
    metadata:
      labels: { app.kubernetes.io/name: guestbook, app.kubernetes.io/component: backend }
    spec:
      containers:
        - name: server
          image: redis:7-alpine
          command: [nc, -lk, -p, "8000", -e, /bin/sh, /app/answer.sh]
          ports:
            - { name: api, containerPort: 8000 }
          envFrom:
            - configMapRef: { name: backend-settings }
          env:
            - { name: REDIS_HOST, value: redis.production.svc.cluster.local }
            - name: REDISCLI_AUTH
              valueFrom: { secretKeyRef: { name: redis-auth, key: password } }
          resources:
            requests: { cpu: 20m, memory: 32Mi }
            limits: { memory: 128Mi }
          volumeMounts:
            - { name: code, mountPath: /app }
      volumes:
        - { name: code, configMap: { name: backend-code } }
---
apiVersion: v1
kind: Service
metadata:
  name: entries
  namespace: production
spec:
  selector: { app.kubernetes.io/name: guestbook, app.kubernetes.io/component: backend }
  ports:
    - { name: http, port: 80, targetPort: api }
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: backend-settings
  namespace: production
data:
  PAGE_SIZE: "20"
  NOTIFY_URL: https://hooks.chat.example/guestbook
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: backend-code
  namespace: production
data:
  answer.sh: |
    # Answers one HTTP request, from standard input to standard output.
    answer() {
      printf 'HTTP/1.0 %s\r\nContent-Type: text/plain; charset=utf-8\r\n\r\n%s\n' "$1" "$2"
      echo "$(date -u +%FT%TZ) $method $path ${1%% *}" >&2
      exit
    }

    # Keeps Redis's reply in $reply, or answers with an error.
    redis() {
      reply=$(timeout 2 redis-cli -e -h "$REDIS_HOST" "$@" 2>&1) && return
      echo "$(date -u +%FT%TZ) ERROR redis at $REDIS_HOST:" ${reply:-timed out} >&2
      answer '503 Service Unavailable' 'The guestbook is not available.'
    }

    read -r method path _ || exit
    length=0
    while IFS=$': \r' read -r header value _ && [ -n "$header" ]; do
      case $header in [Cc]ontent-[Ll]ength) length=$value ;; esac
    done

    case "$method $path" in
    'GET /api/entries')
      redis LRANGE entries 0 $((PAGE_SIZE - 1))
      answer '200 OK' "${reply:-Nobody has signed yet.}"
      ;;
    'POST /api/entries')
      entry=$(head -c "$length" | tr -d '\r\n')
      redis LPUSH entries "${entry#message=}"
      wget -q -T 5 -O /dev/null --post-data 'The guestbook has a new entry.' "$NOTIFY_URL" >/dev/null &
      answer '201 Created' 'Thank you.'
      ;;
    *) answer '404 Not Found' 'There is no such page.' ;;
    esac
