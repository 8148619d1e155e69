import { execFileSync } from 'node:child_process';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { kinds } from '../../src/cluster/kinds.ts';
import { runKubectl } from '../../src/kubectl/kubectl.ts';
import { limits } from '../../src/kubectl/limits.ts';
import { tokenize } from '../../src/kubectl/line/tokenize.ts';
import { configMap, recorded, shopCluster } from '../support/shop-objects.ts';
import { SEEDED } from './seeded.ts';

test('an output becomes the words that sh makes of it', async () => {
  const printed = fc.string({ unit: fc.constantFrom(...'ab \t\n\'"\\|;&<>$()`#'), maxLength: 6 });
  const piece = fc.constantFrom('$(one)', '"$(two)"', `"'$(one ")")\\$"`, "'$(one)'", '"\\$(two)"', '""', 'x', ' ');
  const samples = await fc.sample(fc.tuple(printed, printed, fc.array(piece, { maxLength: 5 })), {
    ...SEEDED,
    numRuns: 60,
  });
  for (const [one, two, pieces] of samples) {
    const line = `first ${pieces.join('')} last`;
    const script = `one() { printf %s "$ONE"; }; two() { printf %s "$TWO"; }; printf '%s\\0' ${line}`;
    const bySh = execFileSync('/bin/sh', ['-fc', script], { encoding: 'utf8', env: { ONE: one, TWO: two } });
    const { stages } = tokenize(line, (command) => (command === 'two' ? two : one));
    expect(stages, JSON.stringify({ line, one, two })).toEqual([bySh.split('\0').slice(0, -1)]);
  }
});

const healthy = await recorded();
const read = (line: string) => runKubectl(line, { cluster: healthy, access: 'read' });

test.each([
  'logs $(kubectl get pods -l app=db -o name | head -1) --tail=2',
  'logs "$(get pods -l app=db -o jsonpath="{.items[0].metadata.name}")" --tail=2',
  'logs $(get pod $(k get sts -o name | cut -d/ -f2)-0 -o name) --tail=2',
  'logs `kubectl get pods -l app=db -o name` --tail=2',
  'logs `db-0` --tail=2',
])('%s finds the pod', async (line) => {
  expect(await read(line)).toEqual(await read('logs db-0 --tail=2'));
});

test('the error of a command inside is shown, and does not go through the pipe', async () => {
  expect(await read('get sts -o name $(get pod nope) | wc -l')).toMatchObject({
    output: 'Error from server (NotFound): pods "nope" not found\n1\n',
    notes: expect.arrayContaining(['$(get pod nope) printed nothing.']),
  });
});

const TEXTS = { flag: '--as=admin', away: '-n elsewhere', syntax: '; delete cm texts | $(delete cm texts) ’' };

/** The small cluster in memory has no tables, and `get` reads them. */
function clusterWithTexts() {
  const cluster = shopCluster([configMap('texts', TEXTS)]);
  const table = async (kind, { name } = {}) => {
    const objects = name ? [await cluster.get(kind, name)] : await cluster.list(kind);
    return { columnDefinitions: [], rows: objects.map((object) => ({ cells: [], object })) };
  };
  return { ...cluster, table };
}

const text = (key: string) => `$(get cm texts -o jsonpath={.data.${key}})`;

test.each([
  ['get cm $(delete cm texts)', 'Only reads are allowed inside $(...)'],
  ['get cm $(get cm $(label cm texts a=b))', 'Only reads are allowed inside $(...)'],
  [`get cm ${text('flag')}`, '--as is not allowed'],
  [`get cm ${text('away')}`, 'out of reach'],
  ['annotate cm texts a="$(get secret db-credentials -o jsonpath={.data.password} | base64 -d)"', "a Secret's value"],
  ['annotate cm texts a="$(DB_PASSWORD)"', 'use single quotes'],
  [`get cm${` ${text('flag')}`.repeat(limits.commandsPerLine)}`, `the limit is ${limits.commandsPerLine}`],
  [`get cm ${'$('.repeat(1000)}${')'.repeat(1000).slice(10)}`, 'never closed'],
  ['get cm $(get deploy -o yaml)', 'printed too much'],
])('refusal %# changes nothing', async (line, why) => {
  const cluster = clusterWithTexts();
  const before = await cluster.list(kinds.configMaps);
  await expect(runKubectl(line, { cluster, access: 'fix' })).rejects.toThrow(why);
  expect(await cluster.list(kinds.configMaps)).toEqual(before);
});

test.each([
  [`"${text('syntax')}"`, { access: 'fix' }, TEXTS.syntax],
  ['"$(NAME)"', { access: 'author' }, '$(NAME)'],
  ['"$(NAME)"', { access: 'fix', fromDrillFile: true }, '$(NAME)'],
  ["'$(NAME)'", { access: 'fix' }, '$(NAME)'],
] as const)('%s with %j is the text %s', async (typed, options, value) => {
  const cluster = clusterWithTexts();
  await runKubectl(`annotate cm texts a=${typed}`, { cluster, ...options });
  expect((await cluster.get(kinds.configMaps, 'texts')).metadata.annotations).toEqual({ a: value });
});
