import { expect, test } from 'vitest';
import { kinds } from '../../src/cluster/kinds.ts';
import { podSpecOf } from '../../src/kubectl/write/pod-template.ts';
import { poorFixes } from '../../src/sandbox/fix/poor-fixes.ts';
import { readManifests } from '../../src/sandbox/manifests.ts';
import { shop } from '../support/shop.ts';
import { configMap, shopCluster } from '../support/shop-objects.ts';

const installation = { app: shop, manifests: readManifests('shop') };

/** What is wrong once a component has this variable. With no `source`, it is removed. */
async function problemsWith(component, name, source) {
  const cluster = shopCluster([configMap('money', { currency: 'USD' })]);
  const workload = await cluster.get(component === 'report' ? kinds.cronJobs : kinds.deployments, component);
  const [container] = podSpecOf(workload).containers;
  container.env = [...container.env.filter((each) => each.name !== name), ...(source ? [{ name, ...source }] : [])];
  cluster.put(workload);
  return poorFixes(cluster, installation);
}

test.each([
  ['api', 'CURRENCY', 'EUR', 'USD'],
  ['web', 'CURRENCY', 'EUR', 'eur'],
  ['report', 'REPORT_TABLE', 'orders', 'pg_class'],
  ['api', 'DB_HOST', 'db.kubedrill-1.svc', '10.96.0.7'],
  ['web', 'API_URL', 'http://api.kubedrill-1:8080', 'http://10.96.0.8:8080'],
  ['worker', 'DB_CONN_MAX_AGE_SECONDS', '600', '0'],
  ['api', 'RECEIPT_CACHE_ENTRIES', '10', '500'],
  ['api', 'RECOMMENDATIONS_URL', '', 'http://web:8080'],
])('in %s, %s=%s is a fix, and %s is not', async (component, name, right, wrong) => {
  expect(await problemsWith(component, name, { value: right })).toEqual([]);
  expect(await problemsWith(component, name, { value: wrong })).toEqual([
    `${component} has ${name}=${wrong}, which is not right for the shop`,
  ]);
});

test('a setting counts when it is removed, and when it comes from a ConfigMap', async () => {
  expect(await problemsWith('report', 'REPORT_TABLE', undefined)).toEqual([expect.stringContaining('no REPORT_TABLE')]);
  const valueFrom = { configMapKeyRef: { name: 'money', key: 'currency' } };
  expect(await problemsWith('api', 'CURRENCY', { valueFrom })).toEqual([expect.stringContaining('CURRENCY=USD')]);
});

test('every value that noise sets is right', async () => {
  const settings = shop.noise.changes.flatMap(({ env = {} }) => Object.entries(env));
  expect(settings).not.toEqual([]);
  for (const [name, value] of settings) expect(await problemsWith('api', name, { value })).toEqual([]);
});

test('a suspended CronJob is not fixed', async () => {
  const cluster = shopCluster();
  await cluster.patch(kinds.cronJobs, 'report', { type: 'merge', body: { spec: { suspend: true } } });
  expect(await poorFixes(cluster, installation)).toEqual(['report is suspended']);
});
