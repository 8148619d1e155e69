// format-1/ holds a drill and its recording as the first release wrote them. Teams have such files, so never renew these.

import { expect, test } from 'vitest';
import type { Drill } from '../../src/catalog/drill.ts';
import { drillReader } from '../../src/catalog/drill-file.ts';
import { loadRecording } from '../../src/cluster/recording-file.ts';
import { runKubectl } from '../../src/kubectl/kubectl.ts';
import { recordingFile, stageRecording } from '../../src/sandbox/drill-recordings.ts';
import { sourcesOf, whyOutdated } from '../../src/sandbox/recording-sources.ts';
import { verifyRecording } from '../../src/sandbox/verify.ts';
import { testGame } from '../support/game.ts';
import { shop } from '../support/shop.ts';

const read = drillReader(shop)('test/catalog/format-1/db-down.yaml');
if ('problems' in read) throw new Error(read.problems.join('\n'));
const { drill } = read;
const recording = await loadRecording(recordingFile(drill, 'db'));
const { cluster } = await stageRecording(drill, 'db', 'shop');
const run = (line: string) => runKubectl(line, { cluster, access: 'read' });

test('a drill and a recording of format 1 hold their evidence, and play to the end', async () => {
  await verifyRecording(drill, 'db', 'shop');
  const { say, query } = testGame({ drills: [drill] });
  await say('start db-down');
  expect(await say('get statefulset db')).toMatch(/db +0\/0/);
  expect(await say('logs -l app=api')).toContain('connecting to db:5432');
  await say('diagnose db is scaled to zero');
  expect(query("SELECT verdict FROM actions WHERE kind = 'guess'")).toEqual([{ verdict: 'right' }]);
});

test("each missing program gets its own error, although the recording holds another's", async () => {
  const pods = Object.keys(recording.containers)
    .map((key) => key.split('/')[0])
    .filter((pod) => /^(api|web|worker|traffic)-/.test(pod));
  expect(JSON.stringify(recording)).toMatch(/"curl --version":\{[^}]*exec: \\"dig\\"/);
  for (const pod of pods) {
    for (const program of ['curl', 'dig']) {
      const { output, notes } = await run(`exec ${pod} -- ${program} api`);
      expect(output).toContain(`exec: "${program}": executable file not found`);
      expect(notes).toEqual([expect.stringContaining(`This image has no ${program}.`)]);
    }
  }
});

test.each([
  ['curl -s api:8080/health', /^\{"status":"ok"\}/],
  ['dig +search +short db', /^[\d.]+\n$/],
])('%s is answered from what the recording has', async (line, printed) => {
  expect((await run(`exec deploy/web -- ${line}`)).output).toMatch(printed);
});

test.each([
  ['deploy/web -- nc -zv api 8080', 'api:8080 is open.'],
  ['deploy/api -- nc -zv db 5432', 'db:5432 refused the connection.'],
])('exec %s is answered from the form of nc that was recorded then', async (line, remark) => {
  expect((await run(`exec ${line}`)).notes).toEqual([remark]);
});

const today = sourcesOf({ ...drill, victim: 'db' });

test("a recording that was made from today's sources is not outdated", () => {
  expect(whyOutdated({ ...recording, sources: today }, { ...drill, hints: [] }, 'db')).toBeUndefined();
});

test.each<[string, object | undefined, Partial<Drill>]>([
  ['does not say what it was made from', undefined, {}],
  ["is older than the shop's code", { code: 'other' }, {}],
  ["is older than the shop's manifests", { manifests: 'other' }, {}],
  ["is older than the drill's inject lines", {}, { inject: ['delete statefulset/db'] }],
])('a recording that %s is to be made again', (reason, older, change) => {
  const sources = older && { ...today, ...older };
  expect(whyOutdated({ ...recording, sources }, { ...drill, ...change }, 'db')).toBe(
    `The recording of db-down/db ${reason}. Record it again on the test cluster: npm start -- verify --record --context test db-down/db`,
  );
});
