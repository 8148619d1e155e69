// The shop and its drills under what a platform adds to a namespace.

import { writeFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { loadCatalog } from '../../src/catalog/catalog.ts';
import { toScenario } from '../../src/catalog/drill.ts';
import { currentState, markTraffic, readTraffic } from '../../src/sandbox/traffic.ts';
import { scratchFolder } from '../support/program.ts';
import { shop } from '../support/shop.ts';
import { adminKubectl } from './access.ts';
import { healthySandbox, SANDBOX } from './sandbox.ts';

const kubectl = (...args) => adminKubectl('-n', SANDBOX, ...args);

test("the database starts under a user id with no name, on a volume that holds another user's data", async () => {
  const { cluster, release } = await healthySandbox();
  onTestFinished(release, 240_000);
  const securityContext = { runAsUser: 1000680000, fsGroup: 1000680000 };
  kubectl('patch', 'statefulset/db', '-p', JSON.stringify({ spec: { template: { spec: { securityContext } } } }));
  await expect.poll(() => kubectl('exec', 'db-0', '--', 'id', '-u')).toBe('1000680000\n');
  const mark = await markTraffic(cluster, shop);
  await expect.poll(async () => currentState(await readTraffic(cluster, shop, mark))).toBe('fine');
});

test('pending-cpu makes a Pending pod under a LimitRange with a default CPU limit', async () => {
  const { sandbox, release } = await healthySandbox();
  const file = `${scratchFolder()}/limits.json`;
  const limits = [{ type: 'Container', default: { cpu: '500m' }, defaultRequest: { cpu: '100m' } }];
  writeFileSync(
    file,
    JSON.stringify({ apiVersion: 'v1', kind: 'LimitRange', metadata: { name: 'cpu' }, spec: { limits } }),
  );
  onTestFinished(async () => {
    kubectl('delete', 'limitrange', 'cpu', '--ignore-not-found');
    await release();
  }, 240_000);
  kubectl('apply', '-f', file);
  const drill = loadCatalog().drills.find(({ id }) => id === 'pending-cpu');
  await sandbox.stage(toScenario(drill, 'web', SANDBOX), sandbox.lost);
  expect(kubectl('get', 'pods', '-l', 'app=web')).toContain('Pending');
});
