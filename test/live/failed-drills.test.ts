import { readFileSync, writeFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { loadCatalog } from '../../src/catalog/catalog.ts';
import { toScenario } from '../../src/catalog/drill.ts';
import { awaitEvidence, inject } from '../../src/sandbox/inject.ts';
import { markTraffic } from '../../src/sandbox/traffic.ts';
import { drills } from '../support/game.ts';
import { kubedrill, scratchFolder } from '../support/program.ts';
import { shop } from '../support/shop.ts';
import { botAccess } from './access.ts';
import { liveGame } from './live-game.ts';
import { healthySandbox, SANDBOX } from './sandbox.ts';
import { expectReset, kubectlIn } from './state.ts';

const kubectl = kubectlIn(SANDBOX);
const shipped = (name) => drills.find(({ id }) => id === name);

test('a drill that fails is replaced in the same round, and is left out until it verifies', async () => {
  // It works only on a cluster that has this ConfigMap.
  const folder = scratchFolder();
  const source = parse(readFileSync('drills/db-down.yaml', 'utf8'));
  const lines = ['label service web half-done=yes', 'get configmap licence', ...source.inject];
  writeFileSync(`${folder}/picky.yaml`, stringify({ ...source, id: 'picky', inject: lines }));
  const picky = loadCatalog(folder).drills.find(({ id }) => id === 'picky');
  const env = { ...botAccess(), KUBEDRILL_SANDBOXES: SANDBOX, KUBEDRILL_DRILLS: folder };
  const doctor = async () => (await kubedrill(['doctor'], { env })).stdout;
  const { say, query } = liveGame({ drills: [shipped('db-down'), picky] });
  // A drill that was never played is drawn first.
  await say('start db-down recording');
  await say('giveup');

  expect(await say('start')).toMatch(/does not work on this cluster.*DRILL/s);
  expect(kubectl('get service web --show-labels')).not.toContain('half-done');
  expect(await say('giveup')).toContain('Debrief: db-down');
  expect(await doctor()).toMatch(
    /WARNING .*picky is left out of the draw: it failed on this cluster.*"licence" not found/,
  );

  expect(await say('start')).not.toContain('does not work');
  await say('giveup');
  expect(query('SELECT drill, outcome FROM rounds')).toEqual(Array(3).fill({ drill: 'db-down', outcome: 'gave-up' }));
  await expectReset(SANDBOX);

  kubectl('create configmap licence');
  // If the shop is slow for a moment, verify begins with a reset.
  kubectl('label configmap licence kubedrill.io/keep=true');
  onTestFinished(() => void kubectl('delete configmap licence'));
  expect((await kubedrill(['verify', 'picky'], { env })).stdout).toContain('1 ok');
  expect(await doctor()).not.toContain('picky');
});

test('evidence that does not show is reported with what its command printed, and the Warning events', async () => {
  const { cluster, release } = await healthySandbox();
  onTestFinished(release, 120_000);
  const scenario = toScenario(shipped('configmap-missing'), 'api', SANDBOX);
  const [mark, waitOptions] = [await markTraffic(cluster, shop), { timeoutMs: 120_000 }];
  await inject(cluster, scenario);
  await awaitEvidence(cluster, scenario, mark, waitOptions);
  const evidence = [{ run: 'get pods -l app=api', shows: 'OOMKilled' }];
  const { detail, report } = await awaitEvidence(cluster, { ...scenario, evidence }, mark, { timeoutMs: 0 }).catch(
    (error) => error,
  );
  expect(detail).toBe('`get pods -l app=api` should show /OOMKilled/');
  // An old pod that has stopped may still be listed.
  expect(report).toMatch(/`get pods -l app=api` printed:\n +NAME.*\n( +api-.*\n)* +api-\S+ +0\/1 +ContainerCreating/);
  expect(report).toMatch(/Warning events:.*FailedMount Pod\/api-\S+: .*configmap "api-settings" not found/s);
});
