import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readApp } from '../../../src/app/read-app.ts';
import { core, deployment, env, imported, importedWeb, service, yaml } from './support.ts';

const awkward = () => imported(readFileSync('test/app/import/awkward.yaml'));
const names = (items = []) => items.map(({ name }) => name);

test('nothing of the node, the old cluster or its rights is left, and each removal is printed', async () => {
  const { written, printed } = await awkward();
  expect([written.includes('privileged: '), printed.includes('removed privileged')]).toEqual([false, true]);
  const gone = `hostNetwork hostPID hostPort hostPath nodeName nodeSelector tolerations priorityClassName
    runtimeClassName SYS_ADMIN net.core.somaxconn procMount seLinuxOptions mountPropagation role-arn sidecar.istio.io
    nameservers 192.0.2.7 192.0.2.8 nvidia.com/gpu imagePullSecret LoadBalancer nodePort externalIPs storageClassName
    volumeName nfs istio-proxy fix-owner immutable`;
  for (const word of gone.split(/\s+/))
    expect([word, written.includes(word), printed.includes(word)]).toEqual([word, false, true]);
});

test('each object is kept, converted, or left out by name', async () => {
  const { objects, printed } = await awkward();
  const kept = objects
    .filter(({ kind }) => kind !== 'NetworkPolicy')
    .map(({ kind, metadata }) => `${kind} ${metadata.name}`);
  expect(kept.sort()).toEqual([
    ...['ConfigMap flags', 'ConfigMap site', 'CronJob report'],
    ...['Deployment canary', 'Deployment edge', 'Deployment legacy', 'Deployment tool', 'Deployment web'],
    ...['Job migrate', 'PersistentVolumeClaim scratch', 'PersistentVolumeClaim uploads', 'PodDisruptionBudget db'],
    ...['Secret db-passwords', 'Secret site-passwords', 'Secret web-tls', 'Service db', 'Service web'],
    ...['ServiceAccount reporter', 'ServiceAccount web', 'StatefulSet db'],
  ]);
  const [, leftOut] = /Left out (.*) Components/.exec(printed);
  const others =
    'ingress/web clusterrole/reader service/knative service/payments pod/smoke daemonset/agent job/cleanup secret/registry';
  for (const name of others.split(' ')) expect(leftOut).toContain(name);
});

test('sizes and waits are cut to fit a sandbox', async () => {
  const app = await awkward();
  expect(['web', 'canary', 'legacy'].map((name) => app.get('Deployment', name).spec.replicas)).toEqual([1, 2, 1]);
  expect(app.get('StatefulSet', 'db').spec.replicas).toBe(3);
  expect(app.get('PodDisruptionBudget', 'db').spec).toEqual({ selector: expect.anything(), maxUnavailable: 1 });
  expect(app.get('PersistentVolumeClaim', 'uploads').spec).toEqual({
    accessModes: ['ReadWriteOnce'],
    resources: { requests: { storage: '1Gi' } },
  });
  expect(app.pod('web').terminationGracePeriodSeconds).toBe(30);
  expect(app.container('web').lifecycle.preStop.sleep.seconds).toBe(30);
});

test.for([
  [undefined, { memory: '64Mi' }, { memory: '512Mi' }],
  [{ limits: { cpu: 2, memory: '32Mi' } }, { cpu: '100m', memory: '32Mi' }, { cpu: 2, memory: '32Mi' }],
  [{ requests: { cpu: '50m', memory: '1Gi' } }, { cpu: '50m', memory: '256Mi' }, { memory: '1Gi' }],
  [{ requests: { memory: '64Gi' } }, { memory: '256Mi' }, { memory: '2Gi' }],
  [{ requests: { memory: 0 }, limits: { memory: 0 } }, { memory: '64Mi' }, { memory: '512Mi' }],
])('the resources %j', async ([resources, requests, limits]) => {
  expect((await importedWeb({ container: { resources } })).container('web').resources).toEqual({ requests, limits });
});

test("with no replicas given, the autoscaler's minimum counts", async () => {
  const spec = { scaleTargetRef: { name: 'web' }, minReplicas: 5 };
  const app = await importedWeb(
    {},
    { ...core('HorizontalPodAutoscaler', 'any', { spec }), apiVersion: 'autoscaling/v2' },
  );
  expect(app.get('Deployment', 'web').spec.replicas).toBe(2);
});

test.for([
  ['postgres:17-alpine', {}, 70],
  ['mirror.invalid:5000/library/postgres@sha256:00', {}, 999],
  ['bitnami/postgresql', {}, 1001],
  ['memcached', { runAsUser: 0 }, 11_211],
  ['registry.invalid/own', {}, 1000],
  ['redis', { runAsUser: 5 }, 5],
  ['registry.invalid/own', { runAsNonRoot: true }, undefined],
])('%s with %j runs as %s', async ([image, securityContext, user]) => {
  const app = await importedWeb({ container: { image, securityContext } });
  expect(app.container('web').securityContext.runAsUser).toBe(user);
  expect(app.printed.includes('needsRoot')).toBe(user === 1000);
});

test('nginx and PostgreSQL get the folders that they need without root', async () => {
  const app = await awkward();
  const mounts = app.container('web').volumeMounts.map(({ mountPath }) => mountPath);
  expect(mounts).toEqual(expect.arrayContaining(['/var/cache/nginx', '/run']));
  expect(mounts).not.toContain('/var/run');
  expect(app.pod('web').securityContext.sysctls).toEqual([{ name: 'net.ipv4.ip_unprivileged_port_start', value: '0' }]);
  expect(app.container('db').env).toContainEqual({ name: 'PGDATA', value: '/var/lib/postgresql/data/pgdata' });
  expect(app.pod('db').securityContext.fsGroup).toBe(70);
});

test('what a pod needs and the input lacks is added, unless it is optional', async () => {
  const from = (type, name, more) => ({ name: 'A', valueFrom: { [type]: { name, key: 'a', ...more } } });
  const variables = [from('configMapKeyRef', 'lost'), from('secretKeyRef', 'extra', { optional: true })];
  const sealed = {
    ...core('SealedSecret', 'sealed', { spec: { encryptedData: { TOKEN: 'x' } } }),
    apiVersion: 'bitnami.com/v1alpha1',
  };
  const app = await importedWeb(
    { container: { env: variables, envFrom: [{ secretRef: { name: 'sealed' } }] } },
    sealed,
  );
  expect(app.get('ConfigMap', 'lost').data).toEqual({ a: '' });
  expect(app.get('Secret', 'sealed').stringData).toEqual({ TOKEN: '' });
  expect(app.get('Secret', 'extra')).toBeUndefined();
  expect(app.printed).toMatch(/so they are empty.* configmap\/lost/);
});

test('a Job that needs the API server is left out, and a component that may need it gets a warning', async () => {
  const { template } = deployment('certs', { pod: { serviceAccountName: 'certs', restartPolicy: 'Never' } }).spec;
  const subjects = ['web', 'certs'].map((name) => ({ kind: 'ServiceAccount', name }));
  const app = await importedWeb(
    { pod: { serviceAccountName: 'web' } },
    { ...core('Job', 'certs', { spec: { template } }), apiVersion: 'batch/v1' },
    { ...core('RoleBinding', 'all', { subjects }), apiVersion: 'rbac.authorization.k8s.io/v1' },
  );
  expect(app.get('Job', 'certs')).toBeUndefined();
  expect(app.printed).toMatch(/may fail if they need it. - deployment\/web/);
});

test('workloads with the same labels, or none, can be told apart', async () => {
  const twin = { ...deployment('web'), metadata: { name: 'twin' } };
  const app = await importedWeb({}, twin, core('Pod', 'bare', { spec: deployment('bare').spec.template.spec }));
  const { components } = readApp(app.out);
  expect(['web', 'twin', 'bare'].map((name) => components[name].selector)).toEqual([
    'workload=web',
    'workload=twin',
    'workload=bare',
  ]);
});

const inProd = { metadata: { namespace: 'prod' } };
const withDb = (container, ...others) =>
  importedWeb(
    { container, ...inProd },
    deployment('db', { kind: 'StatefulSet', ...inProd }),
    service('db', { port: 5432, ...inProd }),
    ...others,
  );

test.for([
  ['db.prod', 'db'],
  ['postgres://me@db.prod:5432/prod', 'postgres://me@db:5432/prod'],
  ['db.prod.svc', 'db.{namespace}.svc'],
  ['db-0.db.prod.svc.cluster.local.:1,db-1.db.prod:1', 'db-0.db.{namespace}.svc.cluster.local.:1,db-1.db:1'],
  ['$(POD).db.prod.svc.cluster.local', '$(POD).db.{namespace}.svc.cluster.local'],
  ['$(NAME).prod.svc', '$(NAME).{namespace}.svc'],
  ['lost.prod.svc.cluster.local', 'lost.{namespace}.svc.cluster.local'],
  ...['db.other.svc', 'db.prod.example.invalid', '/etc/db.prod', 'db.prod=1', 'mydb.prod', 'db.io'].map((same) => [
    same,
    same,
  ]),
])('the address %s becomes %s', async ([before, after]) => {
  const settings = core('ConfigMap', 'settings', { data: { file: `use ${before}\n` } });
  const app = await withDb({ env: env({ A: before }), args: [before] }, settings);
  expect(app.container('web')).toMatchObject({ env: env({ A: after }), args: [after] });
  expect(app.get('ConfigMap', 'settings').data.file).toBe(`use ${after}\n`);
});

test('a namespace that only addresses name is learned from them', async () => {
  const app = await importedWeb({
    container: { env: env({ A: 'web.live', B: 'web.live.svc', POD_NAMESPACE: 'live' }) },
  });
  expect(app.container('web').env).toEqual([
    ...env({ A: 'web', B: 'web.{namespace}.svc' }),
    { name: 'POD_NAMESPACE', valueFrom: { fieldRef: { fieldPath: 'metadata.namespace' } } },
  ]);
});

test.for([
  [{ env: env({ DB_HOST: 'db' }) }, true],
  [{ env: env({ STORE_URL: 'jdbc:postgresql://db/app' }) }, true],
  [{ env: env({ PEERS: 'a:1,db:1' }) }, true],
  [{ env: env({ DB_NAME: 'db', DSN: 'tcp://$(DB_NAME)' }) }, true],
  [{ env: env({ A: 'use db.$(NS).svc.cluster.local' }) }, true],
  [{ args: ['--host', 'db'] }, true],
  [{ command: ['sh', '-c', 'until nc -z db 5432; do :; done'] }, true],
  [{ envFrom: [{ configMapRef: { name: 'settings' } }] }, true],
  [{ envFrom: [{ secretRef: { name: 'login' } }] }, true],
  [{ env: [{ name: 'A', valueFrom: { configMapKeyRef: { name: 'settings', key: 'other' } } }] }, false],
  [{ env: env({ DB_NAME: 'db', DB_USER: 'db', A: 'http://elsewhere/db', IMAGE: 'run db:17' }) }, false],
  [{ command: ['rake', 'db', 'db:migrate'] }, false],
])('%j is a call: %s', async ([container, isCall]) => {
  const settings = core('ConfigMap', 'settings', {
    data: { 'app.yaml': 'db:\n  host: db\n', other: '# host: db\ndb: 1' },
  });
  const app = await withDb(
    container,
    settings,
    core('Secret', 'login', { stringData: { url: 'postgres://a:b@db/c' } }),
  );
  expect(readApp(app.out).components.web.calls).toEqual(isCall ? ['db'] : []);
});

test('a component starts after those that it calls, and a circle starts together', async () => {
  const calls = { web: 'a', a: 'b', b: 'a,db', db: 'db' };
  const objects = Object.entries(calls).flatMap(([name, HOSTS]) => [
    deployment(name, { container: { env: env({ HOSTS }) } }),
    service(name),
  ]);
  const { components } = readApp((await imported(yaml(...objects))).out);
  expect(Object.keys(calls).map((name) => components[name].startOrder)).toEqual([3, 2, 2, 1]);
});

test('addresses outside the sandbox are listed, and words that only look like one are not', async () => {
  const outside = {
    A: 'https://pay.invalid/v1?x=1',
    DB_HOST: 'rds.cloud.invalid',
    B: '192.0.2.1:9092',
    C: 'auth.other.svc',
    D: 'http://lost:81',
  };
  const inside = {
    E: 'http://localhost:1',
    F: '0.0.0.0:80',
    G: 'http://web',
    H: 'app.config.json',
    I: '-Dlog.level=1.2.3',
  };
  const file = '# See https://docs.invalid\nserver smtp.invalid:25;\nupstream pool {}\nproxy_pass http://pool;';
  const { printed } = await importedWeb(
    { container: { env: env({ ...outside, ...inside }) } },
    core('ConfigMap', 'site', { data: { 'nginx.conf': file } }),
    service('mail', { type: 'ExternalName', externalName: 'mail.invalid' }),
  );
  const [, section] = /Addresses outside the sandbox (.*) Check these/.exec(printed);
  expect([...section.matchAll(/ - \S+ (.*?)(?= - | [A-Z]|$)/g)].flatMap(([, list]) => list.split('; ')).sort()).toEqual(
    [
      ...[
        '192.0.2.1:9092',
        'auth.other.svc',
        'lost:81',
        'mail.invalid',
        'pay.invalid',
        'rds.cloud.invalid',
        'smtp.invalid:25',
      ],
    ],
  );
});

test('the example app is imported with its calls', async () => {
  const app = await imported('', { paths: ['examples/guestbook'], check: ['http://guestbook/'] });
  expect(readApp(app.out).components).toMatchObject({
    frontend: { calls: ['backend'], startOrder: 3 },
    backend: { calls: ['store'], startOrder: 2 },
    store: { calls: [], startOrder: 1 },
  });
  expect(names(app.pod('frontend').volumes)).toContain('nginx-etc-nginx-conf-d');
});
