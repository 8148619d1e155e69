apiVersion: v1
kind: Service
metadata:
  name: db
  labels: { app: db }
spec:
  selector: { app: db }
  ports: [{ name: postgres, port: 5432, targetPort: 5432 }]
---
apiVersion: v1
kind: ConfigMap
metadata: { name: db-scripts }
data:
  start.sh: |
    set -eu
    uid=$(id -u)
    # initdb and single-user mode need a name for the user id, and one that the platform picked has none.
    if ! whoami >/dev/null 2>&1; then
      echo "postgres:x:$uid:$(id -g)::/tmp:/bin/sh" >/tmp/passwd
      export LD_PRELOAD=libnss_wrapper.so NSS_WRAPPER_PASSWD=/tmp/passwd NSS_WRAPPER_GROUP=/etc/group
    fi
    # PostgreSQL opens only its own user's directory. A kept volume can hold another's, so start afresh then.
    if [ -d "$PGDATA" ] && [ ! -O "$PGDATA" ]; then
      rm -rf "$PGDATA" 2>/dev/null || PGDATA=$PGDATA-$uid
    fi
    if [ ! -d "$PGDATA" ]; then
      new=$PGDATA.new-$uid
      rm -rf "$new"
      initdb --pgdata "$new" --username postgres --auth reject --locale C --encoding UTF8 --no-sync \
        >/tmp/initdb.log 2>&1 || { cat /tmp/initdb.log; exit 1; }
      echo 'host shop shop all scram-sha-256' >"$new/pg_hba.conf"
      printf '%s\n' 'CREATE ROLE shop LOGIN' 'CREATE DATABASE shop OWNER shop' |
        postgres --single -F -D "$new" postgres >/dev/null 2>&1
      mv "$new" "$PGDATA"
    fi
    # fsGroup widens these permissions at every mount, and PostgreSQL refuses that.
    chmod 700 "$PGDATA"
    rm -f "$PGDATA/postmaster.pid"
    postgres --single -F -c log_checkpoints=off shop >/dev/null <<SQL
    ALTER ROLE shop PASSWORD '$POSTGRES_PASSWORD'
    SET ROLE shop
    CREATE TABLE IF NOT EXISTS orders (id bigserial PRIMARY KEY, product int NOT NULL, cents int NOT NULL, currency text NOT NULL, placed_at timestamptz NOT NULL DEFAULT now(), shipped_at timestamptz)
    CREATE INDEX IF NOT EXISTS unshipped ON orders (id) WHERE shipped_at IS NULL
    SQL
    unset LD_PRELOAD
    postgres -c listen_addresses='*' -c unix_socket_directories=/tmp -c shared_buffers=16MB -c max_wal_size=64MB \
      -c max_connections=60 -c fsync=off -c jit=off &
    # On SIGTERM PostgreSQL would wait for every client to leave. SIGINT is its fast shutdown.
    trap 'kill -INT $!' TERM INT
    wait $! || wait $!
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: db
  labels: { app: db }
spec:
  replicas: 1
  serviceName: db
  selector:
    matchLabels: { app: db }
  template:
    metadata:
      labels: { app: db }
    spec:
      priorityClassName: kubedrill-shop
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 10
      securityContext:
        runAsNonRoot: true
        runAsUser: 70
        fsGroup: 70
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: db
          image: postgres:17-alpine
          command: [sh, /scripts/start.sh]
          env:
            - { name: PGDATA, value: /data/postgres }
            - name: POSTGRES_PASSWORD
              valueFrom: { secretKeyRef: { name: postgres, key: password } }
          ports: [{ name: postgres, containerPort: 5432 }]
          readinessProbe:
            tcpSocket: { port: 5432 }
            periodSeconds: 1
          resources:
            requests: { cpu: 20m, memory: 64Mi }
            limits: { memory: 256Mi }
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: data, mountPath: /data }
            - { name: scripts, mountPath: /scripts, readOnly: true }
      volumes:
        - { name: scripts, configMap: { name: db-scripts } }
  volumeClaimTemplates:
    - metadata: { name: data }
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 1Gi }
