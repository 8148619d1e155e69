import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { possibleVictims, toScenario } from '../../src/catalog/drill.ts';
import { loadRecording } from '../../src/cluster/recording-file.ts';
import { runKubectl } from '../../src/kubectl/kubectl.ts';
import { recordingFile, stageRecording } from '../../src/sandbox/drill-recordings.ts';
import { passes } from '../../src/sandbox/evidence-checks.ts';
import { whyOutdated } from '../../src/sandbox/recording-sources.ts';
import { verifyRecording } from '../../src/sandbox/verify.ts';
import { drills } from '../support/game.ts';

const NAMESPACE = 'kubedrill-1';
const scenarios = drills.flatMap((drill) => possibleVictims(drill).map((victim) => [drill.id, victim, drill]));
const byId = (id) => drills.find((drill) => drill.id === id);

const EVERYTHING = [
  'get all,cm,secrets,pvc,netpol,pdb,quota,roles,rolebindings,sa,leases,endpoints,endpointslices -o yaml',
  'events',
  'logs -l app --all-containers --tail=-1 --max-log-requests=20',
  'logs -l app --previous --tail=-1 --max-log-requests=20',
];
/** Ids that are also Kubernetes' own words, which the cluster uses whatever the drill. */
const KUBERNETES_WORDS = ['quota', 'taint', 'finalizer', 'anti-affinity', 'pod-security'];

async function shown(drill, victim, lines) {
  const { cluster } = await stageRecording(drill, victim, NAMESPACE);
  return Promise.all(lines.map(async (line) => (await runKubectl(line, { cluster, access: 'author' })).output));
}

test.each(scenarios)(
  'the recording of %s in %s holds its evidence and a true page, and no giveaway',
  async (id, victim, drill) => {
    await verifyRecording(drill, victim, NAMESPACE);
    const visible = (await shown(drill, victim, EVERYTHING)).join('\n').toLowerCase();
    expect(visible).toContain('checkout');
    expect(visible.includes(drill.title.toLowerCase())).toBe(false);
    expect(visible.includes(id) && !KUBERNETES_WORDS.includes(id)).toBe(false);
    expect(visible.match(/\/(root|home|work)\/\w+|kubedrill-cluster-/)?.[0]).toBeUndefined();
  },
);

test.each(scenarios)('the recording of %s in %s has no error from before its fault', async (_, victim, drill) => {
  const { faultMark } = await stageRecording(drill, victim, NAMESPACE);
  const [logs] = await shown(drill, victim, ['logs -l app --tail=-1 --ignore-errors']);
  const earlier = logs.split('\n').filter((line) => /^\d{4}-\S+Z /.test(line) && line.split(' ')[0] <= faultMark);
  expect(earlier).toContainEqual(expect.stringContaining('checkout completed'));
  const harmless = drill.app.noise.changes.flatMap(({ warning }) => warning?.split('`')[1] ?? []);
  expect(earlier.filter((line) => ![' INFO ', ...harmless].some((words) => line.includes(words)))).toEqual([]);
});

test.each(scenarios)(
  "the recording of %s in %s is made from today's shop and inject lines",
  async (_, victim, drill) => {
    const reason = whyOutdated(await loadRecording(recordingFile(drill, victim)), drill, victim);
    if (reason) expect.fail(reason);
  },
);

test('no recording is left over from a drill or a victim that is gone', () => {
  const expected = scenarios.map(([, victim, drill]) => basename(recordingFile(drill, victim)));
  expect(
    readdirSync('drills/recordings')
      .filter((name) => name.endsWith('.json.br'))
      .sort(),
  ).toEqual(expected.sort());
});

test.each([
  ['sigkill', 'oom-limit', 'segfault', 'exit-zero', 'crash-config'],
  ['sigkill', 'memory-leak'],
  ['image-tag', 'image-auth', 'image-registry-down', 'image-never-pull', 'image-rate-limit'],
  ['wrong-hostname', 'dns-policy', 'netpol-dns', 'cluster-dns-down', 'netpol-deny'],
  ['readiness-path', 'readiness-one-pod', 'readiness-dependency'],
  ['service-selector', 'service-port'],
  ['liveness-port', 'slow-start'],
  ['finalizer', 'sigterm-ignored', 'db-down'],
])('look-alikes of %s can be told apart: no evidence fits another recording', async (...ids) => {
  const confusions = [];
  for (const played of ids.map(byId)) {
    const [victim] = played.victims;
    for (const suspected of ids.map(byId).filter((other) => other !== played)) {
      const { evidence } = toScenario(suspected, victim ?? suspected.victims[0], NAMESPACE);
      const outputs = await shown(
        played,
        victim,
        evidence.map(({ run }) => run),
      );
      if (evidence.every((check, index) => passes(check, outputs[index])))
        confusions.push(`${played.id} looks like ${suspected.id}`);
    }
  }
  expect(confusions).toEqual([]);
});
