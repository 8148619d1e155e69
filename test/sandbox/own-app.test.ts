import { describe, expect, test } from 'vitest';
import { readApp } from '../../src/app/read-app.ts';
import { workloadOf } from '../../src/app/workloads.ts';
import { kinds } from '../../src/cluster/kinds.ts';
import { rulesAllow } from '../../src/cluster/rbac.ts';
import { matches } from '../../src/kubectl/write/pod-template.ts';
import { cleanUp } from '../../src/sandbox/cleanup.ts';
import { takeBaseline } from '../../src/sandbox/fix/baseline.ts';
import { guardWrites } from '../../src/sandbox/fix/write-guard.ts';
import { appManifests } from '../../src/sandbox/manifests.ts';
import { canRollHarmlessly, planNoise } from '../../src/sandbox/noise/plan.ts';
import { fillManifests } from '../../src/sandbox/own-app/fill-manifests.ts';
import { guardsFor } from '../../src/sandbox/own-app/guards.ts';
import { whyNotIsolated } from '../../src/sandbox/own-app/isolation.ts';
import { keepingIsolation } from '../../src/sandbox/own-app/keep-isolation.ts';
import { parseDestination } from '../../src/sandbox/own-app/listed-egress.ts';
import { saveApp, savedApp } from '../../src/sandbox/own-app/saved-app.ts';
import { hopelessCrash } from '../../src/sandbox/own-app/start-failure.ts';
import { SandboxPool } from '../../src/sandbox/pool.ts';
import { roleRules } from '../../src/sandbox/role.ts';
import { setUpSandbox } from '../../src/sandbox/setup.ts';
import { manualClock } from '../support/clock.ts';
import { memoryCluster, NAMESPACE } from '../support/memory-cluster.ts';
import { SAMPLE_APP, sampleApp, WITH_ROOT } from '../support/sample-app.ts';
import { shop } from '../support/shop.ts';

const app = readApp(SAMPLE_APP);
const { manifests } = appManifests(app);
const KEEP = { 'kubedrill.io/keep': 'true' };
const keptSecret = {
  apiVersion: 'v1',
  kind: 'Secret',
  metadata: { name: 'redis-auth', labels: KEEP },
  data: { password: 'eA==' },
};
const openPolicy = (labels) => ({
  apiVersion: 'networking.k8s.io/v1',
  kind: 'NetworkPolicy',
  metadata: { name: 'open', labels },
  spec: { podSelector: {}, egress: [{}] },
});

async function sandbox(objects = []) {
  const cluster = memoryCluster(objects);
  await setUpSandbox(
    cluster,
    {},
    { app, egress: [parseDestination('192.0.2.1:443')], allowsUnenforcedPolicies: false },
  );
  return cluster;
}

describe('the guards', () => {
  const guard = (of, kind) => guardsFor(of, NAMESPACE).find((each) => each.kind === kind).object;

  test('the quota grows with the app, and still allows no load balancer', () => {
    expect(guard(app, kinds.resourceQuotas).spec.hard).toMatchObject({ pods: '18', persistentvolumeclaims: '2' });
    const large = sampleApp({ 'store.yaml': ['replicas: 1', 'replicas: 9'] });
    expect(guard(large, kinds.resourceQuotas).spec.hard).toMatchObject({
      ...{ pods: '34', 'limits.memory': '9Gi', persistentvolumeclaims: '10', 'requests.storage': '10Gi' },
      'services.loadbalancers': '0',
    });
  });

  test('Pod Security is baseline only for an app that needs root', () => {
    const level = (of) => guard(of, kinds.namespaces).metadata.labels['pod-security.kubernetes.io/enforce'];
    expect([level(app), level(sampleApp(WITH_ROOT))]).toEqual(['restricted', 'baseline']);
  });

  test.for([
    [kinds.networkPolicies, 'allow-store', true],
    [kinds.networkPolicies, 'default-deny', false],
    [kinds.networkPolicies, 'allow-listed-egress', false],
    [kinds.networkPolicies, 'allow-kube-api', false],
    [kinds.resourceQuotas, 'sandbox', false],
    [kinds.serviceAccounts, 'default', false],
    [kinds.roles, 'kubedrill', false],
    [kinds.roles, 'worker', false],
  ])('the Role names only the objects of the app: %$', ([{ group, plural }, name, isAllowed]) => {
    expect(rulesAllow(roleRules(app), { verb: 'patch', group, resource: plural, name })).toBe(isAllowed);
  });
});

test.for([
  ['192.0.2.0/24', '192.0.2.0/24'],
  ['192.0.2.1', '192.0.2.1/32'],
  ['192.0.2.1:5432', '192.0.2.1/32', 5432],
  ['2001:db8::1', '2001:db8::1/128'],
  ['2001:db8::/64:443', '2001:db8::/64', 443],
])('--allow-egress reads %s', ([text, cidr, port]) => {
  expect(parseDestination(text)).toEqual({ cidr, port });
});

test.for(['db.invalid', 'db.invalid:5432', '192.0.2.0/33', '192.0.2.1:0', '192.0.2.1:70000', ''])(
  '--allow-egress refuses %j',
  (text) => expect(() => parseDestination(text)).toThrow(/It takes addresses/),
);

test("the app does not start beside a policy that lets it out, unless that policy is an admin's", async () => {
  const cluster = await sandbox();
  expect(await whyNotIsolated(cluster, app)).toBeUndefined();
  cluster.put(openPolicy());
  expect(await whyNotIsolated(cluster, app)).toMatch(/the NetworkPolicy open lets pods out/);
  cluster.put(openPolicy(KEEP));
  expect(await whyNotIsolated(cluster, app)).toBeUndefined();
  await cluster.delete(kinds.networkPolicies, 'default-deny');
  expect(await whyNotIsolated(cluster, app)).toMatch(/default-deny is missing/);
});

test("an install fills in the sandbox's name and the password, and leaves out a Secret that an admin keeps", async () => {
  const withUrl = sampleApp({
    'secrets.yaml': ['password: ""', 'password: ""\n  url: redis://:{generated}@redis.{namespace}.svc/é'],
  });
  const filled = await fillManifests(memoryCluster(), appManifests(withUrl).manifests, 'pw');
  const secret = filled.find(({ kind }) => kind === kinds.secrets).object;
  expect(Object.values(secret.data).map((value) => Buffer.from(value, 'base64').toString())).toEqual([
    'pw',
    `redis://:pw@redis.${NAMESPACE}.svc/é`,
  ]);
  expect(JSON.stringify(filled)).not.toContain('{namespace}');
  const beside = await fillManifests(memoryCluster([keptSecret]), manifests, 'pw');
  expect(beside.filter(({ kind }) => kind === kinds.secrets)).toEqual([]);
});

describe('writes', () => {
  const POD = '/spec/template/spec';
  const set = (path, value) => ({ type: 'json', body: [{ op: value === undefined ? 'remove' : 'add', path, value }] });
  const patch = (kind, name, path, value) => (cluster) => cluster.patch(kind, name, set(path, value));
  const frontend = (path, value) => patch(kinds.deployments, 'frontend', path, value);
  const configMap = app.objects.find(({ kind }) => kind === 'ConfigMap').metadata.name;
  const claim = { apiVersion: 'v1', kind: 'PersistentVolumeClaim', metadata: { name: 'data-store-0' } };
  const installed = () => memoryCluster([...app.objects, claim, keptSecret]);
  const asPlayer = async (cluster) =>
    guardWrites(cluster, await takeBaseline(cluster, { app, manifests, platform: {} }));

  test.for([
    ['opens egress', patch(kinds.networkPolicies, 'allow-egress', '/spec/egress', [{}])],
    ['creates a policy that does', (cluster) => cluster.create(kinds.networkPolicies, openPolicy())],
    ['removes the wait for policies', frontend(`${POD}/initContainers`)],
    ['empties that wait', frontend(`${POD}/initContainers/0/command`, ['true'])],
    ["runs the team's image before it", frontend(`${POD}/initContainers/0`, { name: 'a', image: 'nginx' })],
    ["changes an admin's Secret", patch(kinds.secrets, 'redis-auth', '/data', {})],
    ["deletes an admin's Secret", (cluster) => cluster.delete(kinds.secrets, 'redis-auth')],
  ])('not even a drill %s', async ([, write]) => {
    const cluster = installed();
    await expect(write(keepingIsolation(cluster, app))).rejects.toMatchObject({ code: 'refused' });
    expect(cluster.writes).toEqual([]);
  });

  test.for([
    ['chooses another tag', frontend(`${POD}/containers/0/image`, 'nginx:1.27-alpine')],
    ["uses the shop's image", frontend(`${POD}/containers/0/image`, 'node:22-alpine')],
    ['writes a file that the app reads', patch(kinds.configMaps, configMap, '/data/extra.conf', 'root /;')],
    ['points an address outside', frontend(`${POD}/containers/0/env/0/value`, 'http://prod.invalid')],
    ['probes a page that may change data', frontend(`${POD}/containers/0/readinessProbe/httpGet/path`, '/reset')],
    ['deletes the data', (cluster) => cluster.delete(kinds.persistentVolumeClaims, 'data-store-0')],
  ])('no fix %s', async ([, write]) => {
    const cluster = installed();
    await expect(write(await asPlayer(cluster))).rejects.toMatchObject({ code: 'refused' });
    expect(cluster.writes).toEqual([]);
  });

  test.for([
    ['name a Service in short', frontend(`${POD}/containers/0/env/0/value`, 'http://entries:80')],
    ['raise a limit', frontend(`${POD}/containers/0/resources/limits/memory`, '512Mi')],
    ["change the app's quota", patch(kinds.resourceQuotas, 'compute', '/spec/hard/pods', '20')],
  ])('a fix may %s', async ([, write]) => {
    const cluster = installed();
    await write(await asPlayer(keepingIsolation(cluster, app)));
    expect(cluster.writes).toHaveLength(1);
  });
});

test("set env leaves kubedrill's init container alone, and may give a sidecar the value that the app had", async () => {
  const sidecar = '        - { name: shipper, image: shipper, resources: { limits: { memory: 32Mi } } }\n';
  const own = sampleApp({ 'frontend.yaml': ['      containers:\n', `      containers:\n${sidecar}`] });
  const cluster = memoryCluster(own.objects);
  const player = guardWrites(cluster, await takeBaseline(cluster, { app: own, ...appManifests(own), platform: {} }));
  const { containers, initContainers } = workloadOf(own, 'frontend').spec.template.spec;
  expect([...initContainers, ...containers].filter((each) => matches('*', each))).toEqual(containers);

  const give = (value) => {
    const env = [{ name: 'NGINX_ENTRYPOINT_LOCAL_RESOLVERS', value }];
    const body = [{ op: 'add', path: '/spec/template/spec/containers/0/env', value: env }];
    return player.patch(kinds.deployments, 'frontend', { type: 'json', body });
  };
  await expect(give('2')).rejects.toThrow(/app\.yaml does not list it in fixes\.settings/);
  await give('1');
  expect(cluster.writes).toEqual(['patch Deployment/frontend']);
});

describe('without the folder', () => {
  test('the copy in the sandbox is the same app, unless someone has made it unsafe', async () => {
    const cluster = memoryCluster();
    await saveApp(cluster, app);
    expect(await savedApp(cluster, app.name)).toEqual({ ...app, folder: '' });
    const unsafe = structuredClone(app);
    workloadOf(unsafe, 'synthetic-customer').spec.template.spec.hostNetwork = true;
    await saveApp(cluster, unsafe);
    expect(await savedApp(cluster, app.name)).toBeUndefined();
  });

  test("a Secret's value is never saved, and cleanup then ends the fault by emptying the sandbox", async () => {
    const cluster = await sandbox(app.objects);
    await saveApp(cluster, sampleApp({ 'secrets.yaml': ['""', 'test-value'] }));
    expect((await cluster.get(kinds.leases, 'kubedrill-app')).metadata.annotations).toBeUndefined();
    const options = { app: shop, expiredOnly: true, mayEnd: () => false };
    expect(await cleanUp(cluster, options)).toMatch(/^emptied/);
    expect(cluster.names().filter((name) => /^(Deployment|StatefulSet|Service)\//.test(name))).toEqual([]);
    expect(await cleanUp(cluster, options)).toBe('it holds no fault');
  });
});

test("a pool neither hands out nor resets another app's sandbox", async () => {
  const cluster = await sandbox();
  cluster.writes.length = 0;
  const pool = new SandboxPool([cluster], { app: shop, clock: manualClock() });
  await expect(pool.acquire(shop)).rejects.toThrow(/No sandbox was set up for shop/);
  await pool.resetIdle();
  expect(cluster.writes).toEqual([]);
});

test('noise releases only what can roll with no harm, and nothing that needs the victim runs beside the fault', () => {
  const rolling = app.objects.filter((object) => object.kind === 'Deployment' && canRollHarmlessly(app, object));
  expect(rolling.map(({ metadata }) => metadata.name)).toEqual(['frontend']);
  const scenario = { app, victim: 'store', involves: [], inject: [], evidence: [], fix: ['x'], mended: [] };
  for (const chance of [0, 0.4, 0.95])
    expect(planNoise(scenario, ['frontend'], () => chance)).toEqual({ first: ['frontend'], before: [], after: [] });
});

test('a start is given up for a container that keeps crashing, but not while what it calls is still starting', async () => {
  const pod = (name, ready, restartCount) => ({
    apiVersion: 'v1',
    kind: 'Pod',
    metadata: { name, labels: { 'app.kubernetes.io/component': name } },
    status: { containerStatuses: [{ name: 'c', ready, restartCount, lastState: { terminated: { exitCode: 2 } } }] },
  });
  const crashOf = (...pods) => hopelessCrash(memoryCluster(pods), app);
  expect(await crashOf(pod('backend', false, 3), pod('store', true, 0))).toMatch(/c of backend .* exit code 2/);
  expect(await crashOf(pod('backend', false, 2), pod('store', true, 0))).toBeUndefined();
  expect(await crashOf(pod('backend', false, 3), pod('store', false, 0))).toBeUndefined();
});
