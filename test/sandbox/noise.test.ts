import { describe, expect, test } from 'vitest';
import { possibleVictims, toScenario } from '../../src/catalog/drill.ts';
import { ApiError } from '../../src/cluster/cluster.ts';
import { kinds } from '../../src/cluster/kinds.ts';
import { seededRandom } from '../../src/common/random.ts';
import { readManifests } from '../../src/sandbox/manifests.ts';
import { changesToCarry } from '../../src/sandbox/noise/faulty-release.ts';
import { drawHistory } from '../../src/sandbox/noise/history.ts';
import { planNoise, takesNoise } from '../../src/sandbox/noise/plan.ts';
import { mergeTemplate, releaseOf, templateOf } from '../../src/sandbox/noise/release.ts';
import { rollOut } from '../../src/sandbox/noise/rolling-release.ts';
import { drills } from '../support/game.ts';
import { memoryCluster, NAMESPACE } from '../support/memory-cluster.ts';
import { shop } from '../support/shop.ts';

const SEEDS = Array.from({ length: 40 }, (_, seed) => seed);
const RELEASABLE = ['web', 'api', 'worker'];
const workloads = readManifests('shop')
  .map(({ object }) => object)
  .filter(({ kind }) => ['Deployment', 'StatefulSet', 'CronJob'].includes(kind));
const api = workloads.find(({ metadata }) => metadata.name === 'api');
const mainContainer = (workload) => templateOf(workload).spec.containers[0];
const scenarios = drills.flatMap((drill) => possibleVictims(drill).map((each) => toScenario(drill, each, NAMESPACE)));

test.each(workloads)(
  'each release in the history of $metadata.name is new, and keeps what drills count on',
  (first) => {
    for (const seed of SEEDS) {
      const history = drawHistory(first, shop.noise, seededRandom(seed));
      expect(history.length).toBeGreaterThan(1);
      expect(new Set(history.map((each) => templateOf(each).metadata.labels.version)).size).toBe(history.length);
      for (const release of history) {
        const { env, resources, image, command } = mainContainer(first);
        expect(mainContainer(release)).toMatchObject({ resources, image, command });
        expect(mainContainer(release).env.slice(0, env.length)).toEqual(env);
        expect(release.metadata.annotations['kubernetes.io/change-cause']).toMatch(/^v\d+\.\d+\.\d+: \w.+ \([\w-]+\)$/);
      }
    }
  },
);

test('a faulty release carries harmless changes, and none of them touches the fault', () => {
  const fault = { name: 'api', env: [{ name: 'WARMUP_SECONDS', value: '20' }] };
  const faulty = mergeTemplate(api, { spec: { containers: [fault], terminationGracePeriodSeconds: 2700 } });
  delete mainContainer(faulty).readinessProbe;
  for (const seed of SEEDS) {
    const random = seededRandom(seed);
    const changes = changesToCarry({ healthy: api, faulty }, shop.noise, random);
    const { workload } = releaseOf(faulty, changes, shop.noise, random);
    expect(changes.length).toBeGreaterThan(0);
    expect(mainContainer(workload).env).toContainEqual(fault.env[0]);
    expect(mainContainer(workload).readinessProbe).toBeUndefined();
    expect(templateOf(workload).spec.terminationGracePeriodSeconds).toBe(2700);
  }
});

test('no component is released twice, and none that a drill names is released once the fault is on its way', () => {
  for (const scenario of scenarios) {
    for (const seed of SEEDS) {
      const { first, before, after } = planNoise(scenario, RELEASABLE, seededRandom(seed));
      const all = [...first, ...before, ...after];
      expect(new Set(all).size).toBe(all.length);
      const named = [scenario.victim, ...scenario.evidence.flatMap(({ run }) => run.split(/\W/))];
      expect([...before, ...after].filter((name) => named.includes(name))).toEqual([]);
      if (scenario.id === 'false-alarm') expect(all).not.toEqual([]);
    }
  }
});

describe('whether a drill gets noise', () => {
  const plain = { inject: ['set image deploy/api api=node:0'], evidence: [{ run: 'events', shows: 'Failed' }] };
  test.each([
    [{ fix: ['rollout undo deploy/api'] }, true],
    [{ noise: false }, false],
    [{ fix: ['rollout undo deploy/api --to-revision=1'] }, false],
    [{ fix: ['rollout undo deploy/api --to-revision 1'], noise: true }, true],
    [{ evidence: [{ run: 'rollout history deploy/api', shows: '^2 +<none>' }] }, false],
    [{ evidence: [{ run: 'get events', lacks: 'Warning' }] }, false],
    [{ evidence: [{ run: 'get pods', lacks: 'Running' }] }, true],
    [{ mended: [{ run: 'logs deploy/api', lacks: 'WARN' }] }, false],
    [{ fix: [`patch deploy/api --type=json -p '[{"op":"remove","path":"/spec/containers/0/env/4"}]'`] }, false],
  ])('%j: %s', (fields, expected) => {
    expect(takesNoise({ fix: [], mended: [], ...plain, ...fields })).toBe(expected);
  });

  test('every shipped drill does', () => {
    expect(scenarios.filter((scenario) => !takesNoise(scenario)).map(({ id }) => id)).toEqual([]);
  });
});

test('a harmless release whose pods are refused is taken back', async () => {
  const status = { conditions: [{ type: 'ReplicaFailure', status: 'True', reason: 'FailedCreate' }] };
  const cluster = memoryCluster([{ ...api, status }]);
  const from = await cluster.get(kinds.deployments, 'api');
  const { workload: to } = releaseOf(from, [], shop.noise, seededRandom(1));

  expect(await rollOut(cluster, { from, to, drain: undefined }, new AbortController().signal)).toBe('taken back');
  expect((await cluster.get(kinds.deployments, 'api')).spec).toEqual(api.spec);
});

test.each([
  ['exec is forbidden', { exec: () => Promise.reject(new ApiError(403, 'Forbidden', 'no exec')) }],
  ['its drain command fails', { exec: async () => ({ stdout: '', stderr: '', exitCode: 1 }) }],
  ['a policy refuses it', { patch: () => Promise.reject(new ApiError(403, 'Forbidden', 'denied')) }],
])('a harmless release is skipped when %s', async (_, overrides) => {
  const pod = { apiVersion: 'v1', kind: 'Pod', metadata: { name: 'api-1', labels: { app: 'api' } } };
  const cluster = memoryCluster([api, pod], overrides);
  const { workload: to } = releaseOf(api, [], shop.noise, seededRandom(1));

  expect(await rollOut(cluster, { from: api, to, drain: ['true'] }, new AbortController().signal)).toBe('skipped');
  expect(cluster.writes).toEqual([]);
});
