import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import * as z from 'zod';
import { loadCatalog } from '../../src/catalog/catalog.ts';
import { drillReader } from '../../src/catalog/drill-file.ts';
import { editorSchema } from '../../src/catalog/schema.ts';
import { scratchFolder } from '../support/program.ts';
import { shop } from '../support/shop.ts';
import { INVALID_ALERTS, VALID_ALERTS } from './promql-cases.ts';

const shipped = loadCatalog();
const EXAMPLE = /```yaml\n(.*?)```/s.exec(readFileSync('docs/write-a-drill.md', 'utf8'))[1];
const lineOf = (text) => EXAMPLE.slice(0, EXAMPLE.indexOf(text)).split('\n').length;

function own(files) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(join(folder, name, '..'), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  const { drills, problems } = loadCatalog(folder);
  return {
    drills: drills.slice(shipped.drills.length).map(({ folder: _, ...drill }) => drill),
    problems: problems.map((problem) => problem.replace(`${folder}/`, '')),
  };
}

test('all 55 shipped drills load', () => {
  expect(shipped.problems).toEqual([]);
  expect(shipped.drills.flatMap(({ alertProblem }) => alertProblem ?? [])).toEqual([]);
  expect(new Set(shipped.drills.map(({ title }) => title)).size).toBe(55);
});

test('the JSON Schema is the one that the loader checks', async () => {
  const schema = `${JSON.stringify(z.toJSONSchema(editorSchema(shop), { io: 'input', target: 'draft-7' }), null, 2)}\n`;
  await expect(schema).toMatchFileSnapshot('../../drills/drill.schema.json');
});

const utf16 = Buffer.from(`\ufeff${EXAMPLE}`, 'utf16le');

test.each([
  ['a byte-order mark', { 'a.yaml': `\ufeff${EXAMPLE}` }],
  ['CRLF', { 'a.yaml': EXAMPLE.replaceAll('\n', '\r\n') }],
  ['no-break spaces', { 'a.yaml': EXAMPLE.replaceAll(' ', '\u00a0') }],
  ['UTF-16LE', { 'a.yaml': utf16 }],
  ['UTF-16BE', { 'a.yaml': Buffer.from(utf16).swap16() }],
  ['UTF-16 with no mark', { 'a.yaml': utf16.subarray(2) }],
  ['the ending .YML', { 'a.YML': EXAMPLE }],
  ['a subfolder', { 'payments/a.yaml': EXAMPLE }],
  ['hidden copies beside it', { 'a.yaml': EXAMPLE, '._a.yaml': '\0', '..data/a.yaml': EXAMPLE }],
])('a drill with %s reads like a clean one', (_, files) => {
  const clean = own({ 'a.yaml': EXAMPLE });
  expect(clean).toEqual({ drills: [expect.objectContaining({ id: 'rollout-paused' })], problems: [] });
  expect(own(files)).toEqual(clean);
});

test.each([
  ['difficulty: medium', 'difficulty: tough', 'difficulty: Invalid option: expected one of "easy"|"medium"|"hard"'],
  ['victims: [api, web]', 'victims: [api, cart]', 'victims[1]: Invalid option'],
  ['victims: [api, web]', 'victims: []', 'victims: is empty, but the drill uses {victim}'],
  ['shows: DeploymentPaused', 'shows: (Paused', 'evidence[0].shows: Invalid regular expression'],
  ['topic: releases', 'topik: releases', 'topik: is not a field of the drill format'],
  ['id: rollout-paused', 'id: image-tag', 'id: another drill is already called "image-tag"'],
  ['id: rollout-paused', 'format: 2\nid: rollout-paused', 'format: this release reads format 1'],
  ['topic: releases', 'topic:', 'topic: is empty'],
  ['page: unconfirmed', 'page: a: b', 'invalid YAML'],
  ['- the rollout is paused', '- 404', 'says[0]: must be text'],
])('%s as %s is reported by file, line and field, and stops no other drill', (from, to, message) => {
  const { drills, problems } = own({
    'bad.yaml': EXAMPLE.replace(from, to),
    'good.yaml': EXAMPLE.replace('id: rollout-paused', 'id: good'),
  });
  expect(problems).toContainEqual(expect.stringContaining(`bad.yaml:${lineOf(from)}: ${message}`));
  expect(drills.map(({ id }) => id)).toEqual(['good']);
});

test('a missing field, an empty file and a legacy code page each name their cause', () => {
  const { problems } = own({
    'a.yaml': EXAMPLE.replace(/^ {2}trap:.*\n/m, ''),
    'b.yaml': '',
    'c.yaml': Buffer.from(`# one\n# café\n${EXAMPLE}`, 'latin1'),
  });
  expect(problems).toEqual([
    `a.yaml:${lineOf('debrief:')}: debrief.trap: is missing`,
    'b.yaml:1: a drill file holds one mapping, beginning with "id:"',
    'c.yaml:2: this is neither UTF-8 nor UTF-16. Save the file as UTF-8.',
  ]);
});

test('a folder that is not there is an error', () => {
  expect(() => loadCatalog(join(scratchFolder(), 'absent'))).toThrow(/KUBEDRILL_DRILLS must name a folder/);
});

function withAlert(alert) {
  const block = `alert: |-\n${alert.replace(/^/gm, '    ')}`;
  return own({ 'a.yaml': EXAMPLE.replace(/alert: .*/, () => block) });
}

test.each([...VALID_ALERTS, 'up{job="{victim}"} == 0', '{victim}_errors_total{namespace="{namespace}"} > 0'])(
  'the alert %j is PromQL',
  (alert) => {
    expect(withAlert(alert).drills).toEqual([expect.not.objectContaining({ alertProblem: expect.anything() })]);
  },
);

test.each(INVALID_ALERTS)('the alert %j is reported by file and line, and its drill still loads', (alert, message) => {
  const { drills, problems } = withAlert(alert);
  expect(problems).toEqual([]);
  expect(drills[0].alertProblem).toContain(`a.yaml:${lineOf('alert:') + 1}: debrief.alert: is not PromQL: ${message}`);
});

test("an alert's mistake is placed on its own line", () => {
  const inline = own({ 'a.yaml': EXAMPLE.replace('paused == 1', 'paused is 1') });
  expect(inline.drills[0].alertProblem).toContain(`a.yaml:${lineOf('alert:')}: `);
  expect(withAlert('# Why.\nup == 0\n  and rate(up)').drills[0].alertProblem).toContain(`:${lineOf('alert:') + 3}: `);
});

// The files in format-1/ are copies from the first release. Never edit them.
const released = readdirSync('test/catalog/format-1').filter((name) => name.endsWith('.yaml'));

test.each(released)('the released drill %s reads as it is written', (name) => {
  const file = `test/catalog/format-1/${name}`;
  const written = parse(readFileSync(file, 'utf8'));
  const defaults = {
    needs: ['ns'],
    involves: [],
    fix: [],
    mended: [],
    isShipped: false,
    folder: 'test/catalog/format-1',
  };
  expect(drillReader(shop)(file)).toEqual({ drill: { ...defaults, ...written, app: shop }, idLine: 2 });
});
