import { execFileSync } from 'node:child_process';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { KubedrillError } from '../../src/common/errors.ts';
import { integer, parseFlags, repeated, text, toggle } from '../../src/kubectl/line/flags.ts';
import { tokenize } from '../../src/kubectl/line/tokenize.ts';
import { SEEDED } from './seeded.ts';

const awkwardText = fc.string({ unit: fc.constantFrom(...'ab 2\'"\\|;&<>$`#*{}()=-é\n'), maxLength: 12 });

const quotings = [
  (word: string) => `'${word.replaceAll("'", "'\\''")}'`,
  (word: string) => `"${word.replace(/["\\$`]/g, '\\$&')}"`,
  (word: string) => word.replace(/[^\n]/gu, '\\$&').replaceAll('\n', "'\n'") || "''",
];
/** A word, and a spelling of it that is pieced together from differently quoted parts. */
const spelledWord = fc
  .array(fc.tuple(awkwardText, fc.constantFrom(...quotings)), { minLength: 1, maxLength: 3 })
  .map((parts) => ({
    word: parts.map(([part]) => part).join(''),
    spelling: parts.map(([part, quote]) => quote(part)).join(''),
  }));

describe('the tokenizer', () => {
  test('gives back the words and stages, however they are quoted', async () => {
    const pipelines = fc.array(fc.array(spelledWord, { minLength: 1, maxLength: 4 }), { minLength: 1, maxLength: 3 });
    const property = fc.property(pipelines, fc.constantFrom('|', ' | ', ' |\n'), (stages, bar) => {
      const line = stages.map((words) => words.map(({ spelling }) => spelling).join(' ')).join(bar);
      expect(tokenize(line)).toEqual({ stages: stages.map((words) => words.map(({ word }) => word)), stderr: 'shown' });
    });
    await fc.assert(property, SEEDED);
  });

  test('splits as sh does', async () => {
    const line = (await fc.sample(spelledWord, SEEDED)).map(({ spelling }) => spelling).join(' ');
    const bySh = execFileSync('sh', ['-c', `printf '%s\\0' ${line}`], { encoding: 'utf8' });
    expect(tokenize(line).stages).toEqual([bySh.split('\0').slice(0, -1)]);
  });

  test('meets any text with words or with advice', async () => {
    const property = fc.property(fc.array(awkwardText), (pieces) => {
      try {
        expect(tokenize(pieces.join('')).stages.length).toBeGreaterThan(0);
      } catch (error) {
        expect(error).toBeInstanceOf(KubedrillError);
      }
    });
    await fc.assert(property, SEEDED);
  });

  test.each([
    ['get pods # all of them', { stages: [['get', 'pods']], stderr: 'shown' }],
    ['get pods;', { stages: [['get', 'pods']], stderr: 'shown' }],
    ['logs x 2>&1 | wc', { stages: [['logs', 'x'], ['wc']], stderr: 'piped' }],
    ['logs x 2>/dev/null', { stages: [['logs', 'x']], stderr: 'dropped' }],
    ['get pods\n  -A\n  | wc', { stages: [['get', 'pods', '-A'], ['wc']], stderr: 'shown' }],
    ['get pods\nget svc', { stages: [['get', 'pods', 'get', 'svc']], stderr: 'shown', hasSecondCommand: true }],
  ])('reads %j', (line, pipeline) => {
    expect(tokenize(line)).toEqual(pipeline);
  });

  test.each([
    ['logs <pod-name>', '<pod-name> is a placeholder'],
    ['logs $POD', '$POD is a placeholder'],
    ['logs $(get pods)', 'cannot run inside another'],
    ['get pods; get svc', 'Only one command'],
    ['get pods && get svc', 'Only one command'],
    ['get pods || true', 'Only one command'],
    ['get pods > pods.txt', 'no files here'],
    ["get pods -l 'app=api", 'never closed'],
    ['get pods |', 'a command on each side'],
  ])('explains %j', (line, advice) => {
    expect(() => tokenize(line)).toThrow(advice);
  });
});

describe('flags', () => {
  const spec = { output: text('o'), watch: toggle('w'), tail: integer(), label: repeated('L') };
  const parse = (line: string) => parseFlags('get', line.split(' '), spec);

  test.each(['-owide pods', '-o=wide pods', 'pods -o wide', 'pods --output wide', '--output=wide pods'])(
    '%s',
    (line) => {
      expect(parse(line)).toEqual({ flags: { output: 'wide' }, args: ['pods'], rest: [] });
    },
  );

  test('may be joined, repeated or negative, and end at --', () => {
    expect(parse('-wLa -L b --tail -1 x -- -o y')).toEqual({
      flags: { watch: true, label: ['a', 'b'], tail: -1 },
      args: ['x'],
      rest: ['-o', 'y'],
    });
  });

  test.each([
    ['--ouptut wide', 'get does not support --ouptut here. Did you mean --output?'],
    ['-z', 'It takes -o, -w, --tail, -L.'],
    ['--constructor', 'does not support --constructor'],
    ['--tail', '--tail needs a value.'],
    ['--tail=many', 'a whole number, not "many"'],
    ['--watch=maybe', 'true or false, not "maybe"'],
  ])('%s is not ignored', (line, message) => {
    expect(() => parse(line)).toThrow(message);
  });
});
