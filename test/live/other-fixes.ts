// The ways in which an SRE would fix or mitigate each drill. `{victim}` is the drill's first victim.
// A list in a list is one way that takes several commands.

const pod = (spec, object = 'deploy/{victim}') => `patch ${object} -p '{spec: {template: {spec: ${spec}}}}'`;
const container = (fields, object?) => pod(`{containers: [{name: {victim}, ${fields}}]}`, object);
const json = (object, op, path, value?) =>
  `patch ${object} --type=json -p '[{op: ${op}, path: ${path}${value ? `, value: ${value}` : ''}}]'`;
const remove = (path, object = 'deploy/{victim}') => json(object, 'remove', `/spec/template/spec/${path}`);
const merge = (object, spec) => `patch ${object} --type=merge -p '{spec: ${spec}}'`;
const hook = (name, command) => container(`lifecycle: {${name}: {exec: {command: ${command}}}}`);
const password = (reference) => container(`env: [{name: DB_PASSWORD, valueFrom: {secretKeyRef: ${reference}}}]`);
const apart = (when, terms) =>
  pod(`{affinity: {podAntiAffinity: {$patch: replace, ${when}DuringSchedulingIgnoredDuringExecution: [${terms}]}}}`);
const byHost = 'labelSelector: {matchLabels: {app: {victim}}}, topologyKey: kubernetes.io/hostname';
const waitFor = (host) =>
  pod(
    `{initContainers: [{name: wait-for-db, command: [sh, -c, "trap exit INT TERM; until pg_isready -h ${host} -U shop -t 2; do sleep 2; done"]}]}`,
  );
const appIn = (names) => `{matchExpressions: [{key: app, operator: In, values: [${names}]}]}`;

const UNDO = 'rollout undo deploy/{victim}';
const RESTART = 'rollout restart deploy/{victim}';
const DELETE_PODS = 'delete pods -l app={victim} --wait=false';
const DB = 'sts/db';
const OWN_IMAGE = 'set image deploy/{victim} {victim}=node:22-alpine';
const ANY_NODE = pod('{nodeSelector: null}');
const MORE_PODS = 'scale deploy/{victim} --replicas=4';

export const OTHER_FIXES = {
  'all-replicas-killed': { accepted: [MORE_PODS, RESTART] },
  'anti-affinity': {
    accepted: [
      UNDO,
      remove('affinity'),
      remove('affinity/podAntiAffinity'),
      apart('preferred', `{weight: 100, podAffinityTerm: {${byHost}}}`),
      apart('required', `{${byHost}}`),
    ],
    refused: [apart('required', `{${byHost}, namespaceSelector: {}}`)],
  },
  'bad-command': {
    accepted: [
      [UNDO, UNDO],
      container('command: [node, "/app/{victim}.mjs"]'),
      container('command: [node], args: ["/app/{victim}.mjs"]'),
      container('command: [/usr/local/bin/node, "/app/{victim}.mjs"]'),
    ],
    refused: [container('command: [npx, nodemon, "/app/{victim}.mjs"]'), container('command: [node], args: [-e, "1"]')],
  },
  'cluster-dns-down': { accepted: ['set env deploy/api DB_HOST={db-address}', 'rollout restart deploy/api'] },
  'configmap-missing': {
    accepted: [
      UNDO,
      'create configmap {victim}-settings',
      pod('{volumes: [{name: settings, configMap: {optional: true}}]}'),
      pod('{volumes: [{name: settings, configMap: {name: shop-config}}]}'),
      pod('{volumes: [{name: settings, configMap: null, emptyDir: {}}]}'),
    ],
    refused: [
      pod('{volumes: [{name: settings, configMap: null, secret: {secretName: postgres}}]}'),
      pod('{volumes: [{name: code, configMap: null, emptyDir: {}}]}'),
    ],
  },
  'cpu-throttle': {
    accepted: [
      UNDO,
      'set resources deploy/{victim} --limits=cpu=1',
      remove('containers/0/resources/limits/cpu'),
      MORE_PODS,
    ],
    refused: ['set resources deploy/{victim} --limits=cpu=8', 'scale deploy/{victim} --replicas=10'],
  },
  'crash-config': {
    accepted: [
      UNDO,
      'set env deploy/{victim} CURRENCY=EUR',
      ['create configmap money --from-literal=currency=EUR', 'set env deploy/{victim} --from=configmap/money'],
    ],
    refused: [
      'create configmap hosts --from-literal=db-host=outside.invalid',
      container('env: [{name: CURRENCY, valueFrom: {configMapKeyRef: {name: shop-config, key: carrier}}}]'),
      container('env: [{name: CURRENCY, valueFrom: {secretKeyRef: {name: postgres, key: password}}}]'),
    ],
  },
  'db-down': {
    accepted: ['scale sts/db --replicas=1', merge(DB, '{replicas: 1}')],
    refused: ['scale sts/db --replicas=2'],
  },
  'db-password': {
    accepted: [
      'set env deploy/{victim} --from=secret/postgres --keys=password --prefix=DB_',
      password('{name: postgres, key: password}'),
      [
        `patch secret postgres -p '{stringData: {password: rotated-1}}'`,
        `patch secret db-credentials -p '{stringData: {password: rotated-1}}'`,
        'rollout restart sts/db deploy/{victim}',
      ],
      [
        'create secret generic rotated --from-literal=password=rotated-2',
        'set env sts/db --from=secret/rotated --prefix=POSTGRES_',
        'set env deploy/{victim} --from=secret/rotated --prefix=DB_',
      ],
    ],
    refused: [
      'set env deploy/{victim} --from=secret/postgres',
      'set env deploy/web --from=secret/postgres --prefix=DB_',
    ],
  },
  'db-stale-pool': { accepted: [UNDO, RESTART, DELETE_PODS, 'set env deploy/{victim} DB_CONN_MAX_AGE_SECONDS=60'] },
  'dns-policy': {
    accepted: [
      UNDO,
      remove('dnsPolicy'),
      pod('{dnsPolicy: ClusterFirstWithHostNet}'),
      'set env deploy/{victim} DB_HOST={db-address}',
    ],
    refused: [pod('{dnsPolicy: None, dnsConfig: {nameservers: [192.0.2.1]}}')],
  },
  'evicted-storage': {
    accepted: [
      UNDO,
      'set env deploy/worker TRACE_DIR=',
      'set resources deploy/worker --limits=ephemeral-storage=512Mi',
      pod(
        '{volumes: [{name: traces, emptyDir: {sizeLimit: 200Mi}}], containers: [{name: worker, volumeMounts: [{name: traces, mountPath: /tmp/trace}]}]}',
      ),
    ],
    refused: [
      'set resources deploy/worker --limits=ephemeral-storage=10Gi',
      pod(
        '{volumes: [{name: traces, emptyDir: {}}], containers: [{name: worker, volumeMounts: [{name: traces, mountPath: /etc}]}]}',
      ),
    ],
  },
  'exit-zero': {
    accepted: [
      UNDO,
      container('command: [sh, -c, "exec node /app/worker.mjs"]'),
      container('command: [/bin/sh, -c], args: ["node /app/worker.mjs"]'),
      container('command: [sh, -c, "node /app/worker.mjs & wait"]'),
    ],
    refused: [
      container('command: [sh, -c, "id; exec node /app/worker.mjs"]'),
      container('command: [sh, -c, "exec node /app/worker.mjs $DB_PASSWORD"]'),
      container('command: [sh, -c, "NODE_OPTIONS=--inspect node /app/worker.mjs"]'),
    ],
  },
  'false-alarm': { accepted: ['rollout restart deploy/api', 'annotate deploy/api note=checked'] },
  finalizer: {
    accepted: [
      `patch pod db-0 -p '{metadata: {finalizers: null}}'`,
      `patch pod db-0 --type=merge -p '{metadata: {finalizers: []}}'`,
      json('pod/db-0', 'remove', '/metadata/finalizers/0'),
    ],
    refused: [json('pod/db-0', 'add', '/metadata/finalizers/-', 'shop.example/other')],
  },
  'image-auth': {
    accepted: [
      UNDO,
      OWN_IMAGE,
      [
        'create secret docker-registry login --docker-server=registry.invalid --docker-username=a --docker-password=b',
        pod('{imagePullSecrets: [{name: login}]}'),
      ],
    ],
    refused: [pod('{imagePullSecrets: [{name: postgres}]}')],
  },
  'image-never-pull': { accepted: [UNDO, OWN_IMAGE, container('imagePullPolicy: IfNotPresent')] },
  'image-rate-limit': {
    accepted: [
      UNDO,
      container('imagePullPolicy: IfNotPresent'),
      'create secret docker-registry hub --docker-server=registry.invalid --docker-username=a --docker-password=b',
    ],
  },
  'image-registry-down': {
    accepted: [UNDO, OWN_IMAGE, 'set image deploy/{victim} *=docker.io/library/node:22-alpine'],
    refused: ['set image deploy/{victim} {victim}=other.invalid/library/node:22-alpine'],
  },
  'image-tag': {
    accepted: [UNDO, OWN_IMAGE, 'set image deploy/{victim} {victim}=node:22.14-alpine3.21'],
    refused: ['set image deploy/{victim} {victim}=node:latest'],
  },
  'init-crash': {
    accepted: [UNDO, remove('initContainers'), pod('{initContainers: [{name: migrate, command: ["true"]}]}')],
    refused: [pod('{initContainers: [{name: migrate, command: [psql, -h, db, -U, shop, -c, "DROP TABLE orders"]}]}')],
  },
  'init-wait': {
    accepted: [
      UNDO,
      pod('{initContainers: [{name: wait-for-db, $patch: delete}]}'),
      waitFor('db'),
      waitFor('db.{namespace}.svc'),
    ],
    refused: [waitFor('outside.invalid'), waitFor('db; id')],
  },
  'job-failure': {
    accepted: [
      ['set env cronjob/report REPORT_TABLE=orders', 'create job again --from=cronjob/report'],
      'delete job report-rerun',
      merge('cronjob/report', '{suspend: true}'),
    ],
  },
  'liveness-port': {
    accepted: [
      UNDO,
      container('livenessProbe: {httpGet: {port: http}}'),
      container('livenessProbe: {httpGet: null, tcpSocket: {port: 8080}}'),
      container('livenessProbe: null'),
    ],
    refused: [container('livenessProbe: {httpGet: null, exec: {command: [printenv, DB_PASSWORD]}}')],
  },
  'memory-leak': {
    accepted: [
      UNDO,
      RESTART,
      'set env deploy/{victim} RECEIPT_CACHE_ENTRIES=5',
      'set resources deploy/{victim} --limits=memory=512Mi',
    ],
    refused: ['set resources deploy/{victim} --limits=memory=4Gi'],
  },
  'netpol-deny': {
    accepted: [
      json('netpol/allow-db', 'replace', '/spec/ingress/0/from/0/podSelector/matchLabels/app', 'api'),
      json('netpol/allow-db', 'add', '/spec/ingress/0/from/-', '{podSelector: {matchLabels: {app: api}}}'),
      json(
        'netpol/allow-db',
        'add',
        '/spec/ingress/-',
        '{ports: [{port: 5432}], from: [{podSelector: {matchLabels: {app: api}}}]}',
      ),
      merge(
        'netpol/allow-db',
        `{ingress: [{ports: [{port: 5432}], from: [{podSelector: ${appIn('api, worker, report')}}]}]}`,
      ),
    ],
    refused: [
      merge('netpol/allow-db', '{ingress: [{ports: [{port: 5432}], from: [{podSelector: {}}]}]}'),
      json('netpol/allow-db', 'remove', '/spec/ingress/0/ports'),
      json('netpol/allow-db', 'add', '/spec/ingress/0/from/1/namespaceSelector', '{}'),
      'label pods -l app=web app=backend --overwrite',
    ],
  },
  'netpol-dns': {
    accepted: [
      json('netpol/allow-dns', 'add', '/spec/podSelector/matchExpressions/0/values/-', 'api'),
      json('netpol/allow-dns', 'replace', '/spec/podSelector', '{}'),
      merge('netpol/allow-dns', '{podSelector: {matchExpressions: [{key: app, operator: Exists}]}}'),
      json('netpol/allow-egress', 'add', '/spec/egress/-', '{ports: [{port: 53, protocol: UDP}]}'),
    ],
    refused: [
      json('netpol/allow-dns', 'remove', '/spec/egress/0/ports'),
      json('netpol/allow-dns', 'add', '/spec/egress/0/ports/-', '{port: 53, endPort: 443}'),
      json('netpol/allow-egress', 'add', '/spec/egress/0/to/-', '{ipBlock: {cidr: 0.0.0.0/0}}'),
    ],
  },
  'no-readiness': {
    accepted: [
      UNDO,
      container('readinessProbe: {httpGet: {path: /ready, port: http}}'),
      container('readinessProbe: {tcpSocket: {port: 8080}, periodSeconds: 1}'),
      merge('deploy/{victim}', '{minReadySeconds: 15, strategy: {rollingUpdate: {maxUnavailable: 0}}}'),
    ],
  },
  // The tests of nodes cover `uncordon` and `taint`.
  'node-drain': {
    accepted: [ANY_NODE],
    refused: [pod('{tolerations: [{key: node.kubernetes.io/unschedulable, operator: Exists}]}')],
  },
  'node-not-ready': { accepted: ['delete pods -l app=api --force --grace-period=0', 'scale deploy/api --replicas=4'] },
  'node-pressure': { accepted: ['rollout restart deploy/api', 'set resources deploy/api --requests=memory=128Mi'] },
  'node-selector': {
    accepted: [UNDO, ANY_NODE, pod('{nodeSelector: {$patch: replace, kubernetes.io/os: linux}}')],
    refused: [pod('{nodeSelector: {shop.example/pool: gpu}}')],
  },
  'oom-limit': {
    accepted: [
      UNDO,
      'set resources deploy/{victim} --limits=memory=256Mi --requests=memory=256Mi',
      container('resources: null'),
    ],
  },
  'pdb-blocks-drain': {
    accepted: [
      merge('pdb/{victim}', '{minAvailable: null, maxUnavailable: 1}'),
      merge('pdb/{victim}', '{minAvailable: "50%"}'),
      'delete pdb {victim}',
      'scale deploy/{victim} --replicas=3',
    ],
  },
  'pending-cpu': {
    accepted: [
      UNDO,
      'set resources deploy/{victim} --requests=cpu=250m',
      container('resources: {requests: {cpu: null}, limits: {cpu: null}}'),
    ],
    refused: ['set resources deploy/{victim} --requests=cpu=2500m --limits=cpu=2500m'],
  },
  'pod-killed': { accepted: [MORE_PODS, RESTART] },
  'pod-security': {
    accepted: [
      UNDO,
      pod('{securityContext: {runAsNonRoot: true, runAsUser: 1000}}'),
      pod('{securityContext: {runAsNonRoot: true, runAsUser: 65534, runAsGroup: 65534}}'),
    ],
    refused: [container('securityContext: {runAsUser: 0}'), pod('{securityContext: {runAsUser: 1000}}', DB)],
  },
  'poststart-hook': {
    accepted: [
      UNDO,
      container('lifecycle: {postStart: null}'),
      hook('postStart', '[sh, -c, "/app/warm-cache.sh || true"]'),
      hook('postStart', '[/bin/true]'),
    ],
    refused: [
      `patch configmap shop-code -p '{data: {warm-cache.sh: id}}'`,
      hook('postStart', '[sh, -c, "env; exit 1"]'),
    ],
  },
  'prestop-hook': {
    accepted: [
      container('lifecycle: null'),
      hook('preStop', '[/bin/sh, -c, "sleep 5"]'),
      container('lifecycle: {preStop: {exec: null, sleep: {seconds: 5}}}'),
    ],
    refused: [hook('preStop', '[sleep, "3600"]')],
  },
  'pvc-pending': {
    accepted: [
      ['rollout undo sts/db', 'delete pod db-0 --wait=false', 'delete pvc db-archive --wait=false'],
      pod('{volumes: [{name: archive, persistentVolumeClaim: null, emptyDir: {}}]}', DB),
      pod(
        '{volumes: [{name: archive, $patch: delete}], containers: [{name: db, volumeMounts: [{mountPath: /archive, $patch: delete}]}]}',
        DB,
      ),
    ],
    refused: ['delete pvc data-db-0'],
  },
  quota: {
    accepted: [
      merge('quota/compute', '{hard: {requests.cpu: "4"}}'),
      merge('quota/compute', '{hard: null}'),
      'delete quota compute',
      'set resources deploy/{victim} --requests=cpu=1m',
    ],
    refused: ['delete quota sandbox', merge('quota/compute', '{hard: {requests.cpu: "100"}}')],
  },
  'rbac-denied': {
    accepted: [
      json('role/worker', 'add', '/rules/0/verbs/-', 'get'),
      json('role/worker', 'replace', '/rules/0/verbs', '[get]'),
      json(
        'role/worker',
        'add',
        '/rules/-',
        '{apiGroups: [""], resources: [configmaps], resourceNames: [shop-config], verbs: [get]}',
      ),
    ],
    refused: [
      json('role/worker', 'add', '/rules/0/verbs/-', 'patch'),
      json('role/worker', 'add', '/rules/0/resources/-', 'secrets'),
    ],
  },
  'readiness-dependency': {
    accepted: [
      UNDO,
      container('readinessProbe: {httpGet: {path: /health}}'),
      merge('svc/{victim}', '{publishNotReadyAddresses: true}'),
    ],
  },
  'readiness-one-pod': {
    accepted: [
      RESTART,
      DELETE_PODS,
      'label pods -l app={victim} app-',
      'label pods -l app={victim} app=quarantine --overwrite',
    ],
  },
  'readiness-path': {
    accepted: [
      UNDO,
      container('readinessProbe: {httpGet: {path: /ready}}'),
      container('readinessProbe: {httpGet: null, tcpSocket: {port: http}}'),
    ],
  },
  'readonly-path': {
    accepted: [
      UNDO,
      container('volumeMounts: [{mountPath: /var/spool/labels, readOnly: false}]'),
      pod(
        '{volumes: [{name: labels, emptyDir: {}}], containers: [{name: worker, volumeMounts: [{name: labels, mountPath: /var/spool/labels, readOnly: null}]}]}',
      ),
    ],
    refused: [container('volumeMounts: [{mountPath: /app, readOnly: false}]')],
  },
  'secret-key': {
    accepted: [
      UNDO,
      password('{key: password}'),
      'set env deploy/{victim} --from=secret/db-credentials --prefix=DB_',
      password('{optional: true}'),
    ],
    refused: [`patch secret db-credentials -p '{stringData: {password: "a b"}}'`],
  },
  segfault: {
    accepted: [
      UNDO,
      'set env deploy/{victim} LABEL_FOOTER-',
      'set env deploy/{victim} "LABEL_FOOTER=Thank you!"',
      container('command: [node, /app/worker.mjs]'),
    ],
    refused: [container('command: [node, --stack-size=65000, /app/worker.mjs]')],
  },
  'service-port': {
    accepted: [
      `patch svc {victim} -p '{spec: {ports: [{port: 8080, targetPort: http}]}}'`,
      merge('svc/{victim}', '{ports: [{port: 8080}]}'),
      json('svc/{victim}', 'remove', '/spec/ports/0/targetPort'),
    ],
    refused: [merge('svc/{victim}', '{externalIPs: [192.0.2.1]}')],
  },
  'service-selector': {
    accepted: [
      'set selector svc/{victim} app={victim}',
      merge('svc/{victim}', '{selector: {app: {victim}}}'),
      'label pods -l app={victim} app={victim}-v2 --overwrite',
    ],
  },
  sigkill: {
    accepted: [
      UNDO,
      container('command: [node, /app/worker.mjs]'),
      container('command: [sh, -c, "node /app/worker.mjs; exit $?"]'),
    ],
  },
  'sigterm-ignored': {
    accepted: [
      'rollout undo sts/db',
      container('command: [sh, -c, "exec sh /scripts/start.sh"]', DB),
      pod('{terminationGracePeriodSeconds: 30}', DB),
    ],
  },
  'slow-start': {
    accepted: [
      UNDO,
      container('livenessProbe: {initialDelaySeconds: 40}'),
      container('startupProbe: {tcpSocket: {port: 8080}, failureThreshold: 60}'),
      'set env deploy/{victim} WARMUP_SECONDS=0',
    ],
  },
  taint: {
    accepted: [ANY_NODE, pod('{tolerations: [{key: kubedrill.io/maintenance, operator: Exists, effect: NoSchedule}]}')],
    refused: [pod('{tolerations: [{operator: Exists}]}')],
  },
  'wrong-hostname': {
    accepted: ['rollout undo deploy/web', 'set env deploy/web API_URL=http://api.{namespace}.svc.cluster.local.:8080'],
    refused: ['set env deploy/web API_URL=http://api.default:8080'],
  },
};
