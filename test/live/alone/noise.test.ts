// It runs alone, because on a busy machine a checkout can fail with no release at all.

import { expect, onTestFinished, test } from 'vitest';
import { toScenario } from '../../../src/catalog/drill.ts';
import { kinds } from '../../../src/cluster/kinds.ts';
import { runKubectl } from '../../../src/kubectl/kubectl.ts';
import { changesFor, releaseOf } from '../../../src/sandbox/noise/release.ts';
import { rollOut } from '../../../src/sandbox/noise/rolling-release.ts';
import { currentState, markTraffic, readTraffic } from '../../../src/sandbox/traffic.ts';
import { verifyLive } from '../../../src/sandbox/verify.ts';
import { drills } from '../../support/game.ts';
import { shop } from '../../support/shop.ts';
import { healthySandbox, SANDBOX } from '../sandbox.ts';

const signal = new AbortController().signal;

test('every harmless edit and change, all at once, hurts no customer', async () => {
  const { cluster, release } = await healthySandbox();
  onTestFinished(release, 120_000);
  const start = await markTraffic(cluster, shop);

  for (const { run } of shop.noise.edits)
    expect(await runKubectl(run, { cluster, access: 'author' })).toMatchObject({ exitCode: 0 });
  const releases = ['web', 'api', 'worker'].map(async (name) => {
    const from = await cluster.get(kinds.deployments, name);
    const { workload: to } = releaseOf(from, changesFor(shop.noise, from), shop.noise, Math.random);
    return rollOut(cluster, { from, to, drain: shop.noise.drain }, signal);
  });
  expect(await Promise.all(releases)).toEqual(['released', 'released', 'released']);

  const end = await markTraffic(cluster, shop);
  await expect.poll(async () => currentState(await readTraffic(cluster, shop, end))).toBe('fine');
  const { requests, followUps } = await readTraffic(cluster, shop, start);
  expect(requests.filter(({ ok }) => !ok)).toEqual([]);
  expect(followUps.filter(({ late }) => late)).toEqual([]);
  const strategies = (await cluster.list(kinds.deployments)).map(({ spec }) => spec.strategy.type);
  expect(new Set(strategies)).toEqual(new Set(['Recreate']));
});

test("a team's drill that counts revisions still verifies", async () => {
  const { sandbox, release } = await healthySandbox();
  onTestFinished(release, 120_000);
  const drill = {
    ...drills.find(({ id }) => id === 'crash-config'),
    evidence: [{ run: 'rollout history deploy/api --revision=2', shows: 'DB_HOST', lacks: 'CURRENCY' }],
    fix: ['rollout undo deploy/api --to-revision=1'],
  };
  const onShow = async ({ redHerrings }) => expect(redHerrings).toEqual([]);
  await verifyLive(sandbox, drill, toScenario(drill, 'api', SANDBOX), { signal, onShow });
});
