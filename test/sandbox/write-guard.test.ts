import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { kinds } from '../../src/cluster/kinds.ts';
import { fieldsOf } from '../../src/sandbox/fix/fields.ts';
import { SEEDED } from '../kubectl/seeded.ts';
import { configMap, forPlayers, secret, shopCluster } from '../support/shop-objects.ts';

const POD = '/spec/template/spec';
const MAIN = `${POD}/containers/0`;
const API = [kinds.deployments, 'api'];
const REFUSED = { code: 'refused' };

/** Sets one field, or removes it. */
const set = (path, value) => ({ type: 'json', body: [{ op: value === undefined ? 'remove' : 'add', path, value }] });

/** Whether a player's write went through. A refused one must have changed nothing. */
async function isAllowed(write, cluster = shopCluster(), options = {}) {
  const player = await forPlayers(cluster, options);
  const refusal = await write(player).then(
    () => undefined,
    (error) => error,
  );
  if (refusal) expect(refusal).toMatchObject(REFUSED);
  expect(cluster.writes).toHaveLength(refusal ? 0 : 1);
  return !refusal;
}

const maySet = (target, path, value, ...rest) =>
  isAllowed((player) => player.patch(...target, set(path, value)), ...rest);

async function mayAddVariable(name, value) {
  const cluster = shopCluster();
  const api = await cluster.get(...API);
  delete api.spec.template.spec.containers[0].env;
  cluster.put(api);
  return maySet(API, `${MAIN}/env`, [{ name, value }], cluster);
}

describe('a fix stays within bounds', () => {
  test.each([
    ['/spec/replicas', 4, 5, API],
    ['/spec/replicas', 0, 2, [kinds.statefulSets, 'db']],
    [`${MAIN}/resources/limits/memory`, '1Gi', '1025Mi', API],
    [`${MAIN}/resources/limits/cpu`, '2', '2001m', API],
    [`${MAIN}/resources/requests/cpu`, '500m', '0.6', API],
    [`${MAIN}/image`, 'node:20-slim', 'registry.invalid/node:20-slim', API],
    [`${MAIN}/image`, 'docker.io/library/node:lts', 'busybox:1', API],
    [`${MAIN}/image`, 'node:22', 'node:latest', API],
    [`${MAIN}/readinessProbe/httpGet/path`, '/health', '/health?order=1', API],
    [`${MAIN}/lifecycle`, { preStop: { sleep: { seconds: 30 } } }, { preStop: { sleep: { seconds: 31 } } }, API],
    [
      `${MAIN}/lifecycle`,
      ...['sleep', 'sh'].map((program) => ({ preStop: { exec: { command: [program, '5'] } } })),
      API,
    ],
    [`${POD}/terminationGracePeriodSeconds`, 120, 121, API],
    [`${POD}/dnsPolicy`, 'ClusterFirst', 'Default', API],
    [`${POD}/tolerations`, [{ key: 'kubedrill.io/maintenance' }], [{ operator: 'Exists' }], API],
    ['/metadata/annotations', { 'kubernetes.io/change-cause': 'fix' }, { 'mesh.invalid/inject': 'true' }, API],
    ['/spec/jobTemplate/spec/backoffLimit', 6, 7, [kinds.cronJobs, 'report']],
    ['/spec/hard/requests.cpu', '8', '9', [kinds.resourceQuotas, 'compute']],
    ['/data/password', btoa('new-password'), btoa("it's"), [kinds.secrets, 'db-credentials']],
    ['/type', 'Opaque', 'kubernetes.io/service-account-token', [kinds.secrets, 'db-credentials']],
  ])('%s may be %j, and not %j', async (path, within, beyond, target) => {
    expect(await maySet(target, path, within)).toBe(true);
    expect(await maySet(target, path, beyond)).toBe(false);
  });

  test.each([
    [`${MAIN}/command`, ['sh'], API],
    [`${MAIN}/args`, ['--inspect'], API],
    [`${MAIN}/envFrom`, [{ secretRef: { name: 'other' } }], API],
    [`${MAIN}/env/2/valueFrom/secretKeyRef/name`, 'other', API],
    [`${MAIN}/securityContext/privileged`, true, API],
    [`${MAIN}/securityContext`, undefined, API],
    [`${MAIN}/livenessProbe`, { exec: { command: ['id'] } }, API],
    [`${MAIN}/livenessProbe/httpGet/host`, 'outside.invalid', API],
    [`${MAIN}/lifecycle`, { postStart: { exec: { command: ['id'] } } }, API],
    [`${POD}/containers/-`, { name: 'second', image: 'node:22-alpine' }, API],
    [`${POD}/initContainers`, [{ name: 'first', image: 'node:22-alpine' }], API],
    [`${POD}/volumes/-`, { name: 'host', hostPath: { path: '/' } }, API],
    [`${POD}/hostNetwork`, true, API],
    [`${POD}/serviceAccountName`, 'worker', API],
    [`${POD}/priorityClassName`, 'system-node-critical', API],
    ['/spec/template/metadata/labels/app', 'db', API],
    ['/metadata/labels/kubedrill.io~1keep', 'true', API],
    ['/metadata/finalizers', ['hold.invalid/forever'], API],
    ['/spec/type', 'LoadBalancer', [kinds.services, 'api']],
    ['/spec/externalName', 'outside.invalid', [kinds.services, 'api']],
    ['/spec/egress', [{}], [kinds.networkPolicies, 'allow-egress']],
    ['/spec/podSelector', {}, [kinds.networkPolicies, 'allow-db']],
    ['/rules/0/verbs', ['*'], [kinds.roles, 'worker']],
    ['/data/api.mjs', '// Other code.', [kinds.configMaps, 'shop-code']],
  ])('%s may not become %j', async (path, value, target) => {
    expect(await maySet(target, path, value)).toBe(false);
  });

  test.each([`${MAIN}/livenessProbe`, `${MAIN}/resources`])('%s may be removed', async (path) => {
    expect(await maySet(API, path, undefined)).toBe(true);
  });

  test('a field that no rule names is refused, whatever its value', async () => {
    const parent = fc.constantFrom('/spec', POD, MAIN, `${MAIN}/securityContext`);
    const value = fc.oneof(fc.boolean(), fc.integer(), fc.string(), fc.constantFrom({}, [{}], { a: 1 }));
    const property = fc.asyncProperty(parent, fc.stringMatching(/^new[A-Z][a-z]{0,8}$/), value, (path, key, each) =>
      maySet(API, `${path}/${key}`, each).then((allowed) => !allowed),
    );
    await fc.assert(property, { ...SEEDED, numRuns: 60 });
  });

  test('where a mirror stands in for Docker Hub, the node image comes from the mirror', async () => {
    const mayUse = (image) =>
      maySet(API, `${MAIN}/image`, image, shopCluster(), { images: [['node', 'mirror.invalid/node']] });
    expect(await mayUse('mirror.invalid/node:20')).toBe(true);
    expect(await mayUse('other.invalid/node:20')).toBe(false);
  });
});

describe("the shop's settings", () => {
  test.each([
    ['API_URL', 'http://api.kubedrill-1.svc:8080', 'http://api.elsewhere.svc:8080'],
    ['API_URL', 'http://api', 'http://api:80@outside.invalid'],
    ['DB_HOST', 'db.kubedrill-1.svc.cluster.local', '192.0.2.1'],
    ['DB_HOST', 'db', 'db\noutside.invalid'],
    ['RECOMMENDATIONS_URL', '', 'http://outside.invalid'],
    ['CACHE_POLICY', 'keep-all', 'lru-all'],
    ['REPORT_TABLE', 'orders', 'orders; DROP TABLE orders'],
    ['LABEL_FOOTER', 'Thank you!', '$(DB_PASSWORD)'],
    ['TRACE_DIR', '', '/app'],
  ])('%s may be %j, and not %j', async (name, within, beyond) => {
    expect(await mayAddVariable(name, within)).toBe(true);
    expect(await mayAddVariable(name, beyond)).toBe(false);
  });

  test.each(['NODE_OPTIONS', 'LD_PRELOAD', 'constructor'])('%s is not one', async (name) => {
    expect(await mayAddVariable(name, '')).toBe(false);
  });

  test('no host with a domain of its own is allowed', async () => {
    const property = fc.asyncProperty(fc.domain(), async (domain) => {
      expect(await mayAddVariable('DB_HOST', `${domain}.invalid`)).toBe(false);
      expect(await mayAddVariable('API_URL', `http://api.kubedrill-1.${domain}.invalid`)).toBe(false);
    });
    await fc.assert(property, { ...SEEDED, numRuns: 30 });
  });
});

describe('during a fault', () => {
  async function broken(path, value) {
    const cluster = shopCluster();
    const player = await forPlayers(cluster);
    await cluster.patch(...API, set(path, value));
    return { cluster, player };
  }

  test("a field may go back to the shop's own value, and to no other", async () => {
    const { cluster, player } = await broken(`${MAIN}/command`, ['node', '/app/typo.mjs']);
    await expect(player.patch(...API, set(`${MAIN}/command`, ['node']))).rejects.toThrow('containers[api].command');
    await player.patch(...API, set(`${MAIN}/command`, ['node', '/app/api.mjs']));
    expect((await cluster.get(...API)).spec.template.spec.containers[0].command).toEqual(['node', '/app/api.mjs']);
  });

  test('what the drill set does not stand in the way of another change', async () => {
    const { player } = await broken(`${POD}/nodeSelector`, { disk: 'fast' });
    expect((await player.patch(...API, set('/spec/replicas', 3))).spec.replicas).toBe(3);
  });

  test('an allowed change does not carry a refused one with it', async () => {
    const body = [...set('/spec/replicas', 3).body, ...set(`${POD}/hostPID`, true).body];
    expect(await isAllowed((player) => player.patch(...API, { type: 'json', body }))).toBe(false);
  });

  test('writes that come at once are judged one after the other', async () => {
    const cluster = shopCluster();
    const player = await forPlayers(cluster);
    // After the first, the second variable is the one that stood third: the database's password.
    const patches = [set(`${MAIN}/env/0`, undefined), set(`${MAIN}/env/1/value`, 'db-0'), set('/spec/replicas', 1)];
    const results = await Promise.allSettled(patches.map((patch) => player.patch(...API, patch)));
    expect(results.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled']);
    expect(cluster.writes).toHaveLength(2);
  });

  test("a player's dry run changes nothing", async () => {
    const cluster = shopCluster();
    const player = await forPlayers(cluster);
    expect((await player.patch(...API, set('/spec/replicas', 3), { dryRun: true })).spec.replicas).toBe(3);
    await player.create(kinds.configMaps, configMap('new', { note: 'a' }), { dryRun: true });
    await player.delete(...API, { dryRun: true });
    expect(cluster.writes).toEqual([]);
  });
});

describe('whole objects', () => {
  const others = [
    secret('registry-login', { token: 'a' }),
    { apiVersion: 'v1', kind: 'Service', metadata: { name: 'kept', labels: { 'kubedrill.io/keep': 'true' } } },
    { apiVersion: 'networking.k8s.io/v1', kind: 'NetworkPolicy', metadata: { name: 'default-deny' } },
  ];

  test.each([
    ['registry-login', kinds.secrets],
    ['kept', kinds.services],
    ['default-deny', kinds.networkPolicies],
  ])("%s is someone else's, so it is neither changed nor deleted", async (name, kind) => {
    const player = await forPlayers(shopCluster(others));
    await expect(player.patch(kind, name, { type: 'merge', body: {} })).rejects.toThrow('not part of the shop');
    expect(await isAllowed((each) => each.delete(kind, name), shopCluster(others))).toBe(false);
  });

  test("a pod may be deleted, but not the database's volume or a whole kind", async () => {
    expect(await isAllowed((player) => player.delete(kinds.pods, 'db-0'))).toBe(true);
    expect(await isAllowed((player) => player.delete(kinds.persistentVolumeClaims, 'data-db-0'))).toBe(false);
    expect(await isAllowed((player) => player.deleteAll(kinds.pods))).toBe(false);
  });

  test.each([
    [true, configMap('new', { 'rates.yaml': 'a: 1' }), kinds.configMaps],
    [false, configMap('new', { 'start.sh': 'id' }), kinds.configMaps],
    [false, configMap('new', { NODE_OPTIONS: '--inspect' }), kinds.configMaps],
    [true, secret('new', { password: 'plain' }), kinds.secrets],
    [false, secret('new', { password: 'plain' }, { labels: { 'kubedrill.io/keep': 'true' } }), kinds.secrets],
    [false, { apiVersion: 'v1', kind: 'Pod', metadata: { name: 'new' } }, kinds.pods],
  ])('creating is %s for %j', async (allowed, object, kind) => {
    expect(await isAllowed((player) => player.create(kind, object))).toBe(allowed);
  });

  test('a Job must run exactly what a CronJob runs', async () => {
    const { spec } = (await shopCluster().get(kinds.cronJobs, 'report')).spec.jobTemplate;
    const job = { apiVersion: 'batch/v1', kind: 'Job', metadata: { name: 'again' }, spec };
    expect(await isAllowed((player) => player.create(kinds.jobs, job))).toBe(true);
    spec.template.spec.containers[0].command = ['sh'];
    expect(await isAllowed((player) => player.create(kinds.jobs, job))).toBe(false);
  });
});

test.each([
  [{ status: { ready: 1 }, metadata: { resourceVersion: '1', name: 'a' } }, { 'metadata.name': 'a' }],
  [{ data: { 'a.b': '1' } }, { 'data[a.b]': '1' }],
  [{ volumes: [{ name: 'a', emptyDir: {} }] }, { 'volumes[a].name': 'a', 'volumes[a].emptyDir': {} }],
  [{ env: [{ name: 'A', value: '1' }, { name: 'A' }] }, { env: [{ name: 'A', value: '1' }, { name: 'A' }] }],
  [{ env: [{ name: 'A].b[c' }] }, { env: [{ name: 'A].b[c' }] }],
  [
    { kind: 'NetworkPolicy', spec: { podSelector: {} } },
    { kind: 'NetworkPolicy', spec: { podSelector: {} } },
  ],
  [
    { spec: { containers: [{ name: 'a', command: ['b'], args: ['c'], resources: {} }] } },
    { 'spec.containers[a].name': 'a', 'spec.containers[a].command': ['b', 'c'] },
  ],
])('the fields of %j', (object, fields) => {
  expect(Object.fromEntries(fieldsOf(object))).toEqual(fields);
});
