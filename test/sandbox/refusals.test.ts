import { expect, test } from 'vitest';
import { kinds } from '../../src/cluster/kinds.ts';
import { addHarmlessVersion, takeBaseline } from '../../src/sandbox/fix/baseline.ts';
import { guardWrites } from '../../src/sandbox/fix/write-guard.ts';
import { readManifests } from '../../src/sandbox/manifests.ts';
import { shop } from '../support/shop.ts';
import { secret, shopCluster } from '../support/shop-objects.ts';

const MAIN = '/spec/template/spec/containers/0';
const API = [kinds.deployments, 'api'];
const set = (path, value) => ({ type: 'json', body: [{ op: 'add', path, value }] });
const fromSecret = (name) => set(`${MAIN}/env/2/valueFrom`, { secretKeyRef: { name, key: 'password' } });

async function round({ isDiagnosed = false, secrets = [] } = {}) {
  const cluster = shopCluster(secrets);
  const own = [await cluster.get(kinds.secrets, 'db-credentials'), ...secrets];
  const manifests = [...readManifests('shop'), ...own.map((object) => ({ kind: kinds.secrets, object }))];
  const baseline = await takeBaseline(cluster, { app: shop, manifests, platform: {} });
  const player = guardWrites(cluster, baseline, () => isDiagnosed);
  const answer = (...write) =>
    player.patch(...write).then(
      () => 'accepted',
      ({ message }) => message,
    );
  return { cluster, baseline, player, answer };
}

test.each([
  [API, `${MAIN}/command`, ['nodemon'], ['sh'], 'api.mjs'],
  [API, `${MAIN}/env/0/value`, 'XXX', 'euros', 'EUR'],
  [API, `${MAIN}/image`, 'node:99', 'busybox', '22-alpine'],
  [API, `${MAIN}/resources/limits/memory`, '24Mi', '8Gi', '128Mi'],
  [[kinds.roles, 'worker'], '/rules/0/verbs', ['list'], ['*'], 'get'],
  [[kinds.networkPolicies, 'allow-db'], '/spec/ingress', [], [{}], '5432'],
])(
  'before the diagnosis, refusal %# reads the same whether or not the field is broken',
  async (target, path, fault, tried, healthy) => {
    const [intact, broken] = [await round(), await round()];
    await broken.cluster.patch(...target, set(path, fault));
    const refusal = await broken.answer(...target, set(path, tried));
    expect(refusal).toBe(await intact.answer(...target, set(path, tried)));
    expect(refusal).toMatch(/^Nothing was changed/);
    for (const giveaway of [healthy, 'restore']) expect(refusal).not.toContain(giveaway);
  },
);

test('after the diagnosis, a refusal also offers the healthy value and restore', async () => {
  const { answer } = await round({ isDiagnosed: true });
  expect(await answer(...API, set(`${MAIN}/env/0/value`, 'euros'))).toContain(
    '`set env deployment/api CURRENCY=EUR` or `/drill restore deployment/api`',
  );
});

test('a value is accepted once a harmless version has it', async () => {
  const { cluster, baseline, answer } = await round();
  const patch = set(`${MAIN}/env/-`, { name: 'TZ', value: 'UTC' });
  expect(await answer(...API, patch)).toContain('env[TZ]');
  addHarmlessVersion(baseline, await cluster.patch(...API, patch, { dryRun: true }));
  expect(await answer(...API, patch)).toBe('accepted');
});

test("a variable gets no other of the app's Secrets, even one that a player made again", async () => {
  const other = secret('other', { password: 'another-value' });
  const { player, answer } = await round({ secrets: [other, secret('copy', { password: 'first-password' })] });
  expect(await answer(...API, fromSecret('copy'))).toBe('accepted');
  await player.delete(kinds.secrets, 'other');
  await player.create(kinds.secrets, secret('other', { password: 'mine' }));
  expect(await answer(...API, fromSecret('other'))).toMatch(/^Nothing was changed/);
});

test.each([
  [[kinds.services, 'api'], '/spec/type', 'LoadBalancer', '`set selector service/api KEY=VALUE`'],
  [[kinds.secrets, 'db-credentials'], '/data/password', btoa('a b'), '`patch secret/db-credentials -p'],
  [API, '/metadata/labels/mesh.invalid~1inject', 'true', '`label deployment/api note=TEXT`'],
])('refusal %# names a command that is accepted', async (target, path, value, command) => {
  const { answer } = await round();
  expect(await answer(...target, set(path, value))).toContain(`The bot accepts ${command}`);
});
