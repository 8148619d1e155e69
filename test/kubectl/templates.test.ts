import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { KubedrillError } from '../../src/common/errors.ts';
import { KubectlError } from '../../src/kubectl/output.ts';
import { printerFor } from '../../src/kubectl/print/formats.ts';
import { SEEDED } from './seeded.ts';

const print = (format: string, document: object): string => printerFor(format)([document], document);

const list = {
  items: [
    { name: 'api', restarts: 3, labels: { 'app.kubernetes.io/name': 'shop' }, ports: [80, 443] },
    { name: 'db', restarts: 0, ready: true, ports: [5432] },
  ],
};

/** Text made of a language's own tokens gets far deeper into its parser than random characters do. */
async function expectOutputOrAdvice(format: string, tokens: string[]): Promise<void> {
  const property = fc.property(fc.array(fc.constantFrom(...tokens), { minLength: 1, maxLength: 14 }), (picked) => {
    try {
      expect(print(`${format}=${picked.join('')}`, list)).not.toMatch(/undefined|\[object|native code/);
    } catch (error) {
      if (!(error instanceof KubectlError || error instanceof KubedrillError)) throw error;
    }
  });
  await fc.assert(property, { ...SEEDED, numRuns: 3000 });
}

describe('JSONPath', () => {
  test.each([
    ['{.items[*].name}', 'api db'],
    ['{.items[-1].name}', 'db'],
    ['{.items[0].ports}', '[80,443]'],
    ['{.items[0].labels.app\\.kubernetes\\.io/name}', 'shop'],
    ["{.items[*]['name','restarts']}", 'api db 3 0'],
    ['{.items[?(@.restarts>0)].name}', 'api'],
    ['{.items[?(@.name=="db")].ports[0]}', '5432'],
    ['{.items[?(@.ready)].name}', 'db'],
    ['{..name}', 'api db'],
    ['{range .items[*]}{.name}:{range .ports[*]} {@}{end}{"\\n"}{end}', 'api: 80 443\ndb: 5432\n'],
    ['{.absent.deeper}{.constructor}{.items[0].__proto__}', ''],
  ])('%s', (template, expected) => {
    expect(print(`jsonpath=${template}`, list)).toBe(expected);
  });

  test.each([
    ['{.items', 'unclosed action'],
    ['{.items[5]}', 'array index out of bounds: index 5, length 2'],
    ['{end}', 'not in range'],
    ['{.items[?(@.name>1)]}', 'incompatible types'],
  ])('%s is an error', (template, message) => {
    expect(() => print(`jsonpath=${template}`, list)).toThrow(message);
  });

  test('finds a value at the end of any path of keys and indexes', async () => {
    const step = fc.oneof(fc.nat(3), fc.stringMatching(/^[a-z][a-z./-]{0,8}$/));
    const property = fc.property(fc.array(step, { maxLength: 6 }), fc.string(), (steps, value) => {
      const root = steps.reduceRight<unknown>(
        (inner, key) => (typeof key === 'number' ? [...Array(key).fill('other'), inner] : { [key]: inner, Z: 'other' }),
        value,
      );
      const path = steps.map((key) => (typeof key === 'number' ? `[${key}]` : `.${key.replaceAll('.', '\\.')}`));
      expect(print(`jsonpath={.root${path.join('')}}`, { root })).toBe(value);
    });
    await fc.assert(property, SEEDED);
  });

  test('slices and filters select what an array does', async () => {
    const property = fc.property(fc.array(fc.nat(9), { minLength: 1 }), fc.nat(9), (numbers, pivot) => {
      const document = { all: numbers.map((n) => ({ n })) };
      const from = pivot % numbers.length;
      expect(print(`jsonpath={.all[${from}:].n}`, document)).toBe(numbers.slice(from).join(' '));
      expect(print(`jsonpath={.all[?(@.n>=${pivot})].n}`, document)).toBe(numbers.filter((n) => n >= pivot).join(' '));
    });
    await fc.assert(property, SEEDED);
  });

  test('meets any template with output or an error of its own', async () => {
    const tokens = '{ } {.items {range {end} . .. .name .constructor [ ] [*] [0] [-9:] [?( )] @ == > , " \' 1 \\';
    await expectOutputOrAdvice('jsonpath', tokens.split(' '));
  });
});

describe('a Go template', () => {
  test.each([
    ['{{range .items}}{{.name}}{{"\\n"}}{{end}}', 'api\ndb\n'],
    ['{{index .items 0 "labels" "app.kubernetes.io/name"}}', 'shop'],
    ['{{range $k, $v := (index .items 0).labels}}{{$k}}={{$v}}{{end}}', 'app.kubernetes.io/name=shop'],
    ['{{range .items}}{{if .ready}}up{{else if gt .restarts 0}}crashing{{else}}down{{end}};{{end}}', 'crashing;up;'],
    ['{{range .items -}}  {{printf "%-5s%2d" .name .restarts}} {{- end}}', 'api   3db    0'],
    ['{{range .items}}{{$name := .name}}{{range .ports}}{{$name}}:{{.}} {{end}}{{end}}', 'api:80 api:443 db:5432 '],
    ['{{with .absent}}x{{else}}{{len $.items}}{{end}} {{.absent}} {{.constructor}}', '2 <no value> <no value>'],
    ['{{"c2hvcA==" | base64decode}}', 'shop'],
  ])('%s', (template, expected) => {
    expect(print(`go-template=${template}`, list)).toBe(expected);
  });

  test.each([
    ['{{range .items}}', 'lacks an {{end}}'],
    ['{{.name', 'never closed'],
    ['{{.name | upper}}', 'uses "upper"'],
    ['{{$nope}}', 'uses $nope before setting it'],
  ])('%s is explained', (template, message) => {
    expect(() => print(`go-template=${template}`, list)).toThrow(message);
  });

  test('meets any template with output or an error of its own', async () => {
    const tokens =
      '{{,}},{{end}},{{else}},{{range .items}},{{if ,{{len , .items, .name, $, $x,:=,(,),|,index ,eq ,"," 1';
    await expectOutputOrAdvice('go-template', tokens.split(','));
  });
});

test.each([
  `jsonpath={.items[0,0,0,0]..${"['*','*','*','*','*','*','*','*']..".repeat(12)}}`,
  `jsonpath=${'{range $.a[0,0,0,0,0,0,0,0]}'.repeat(12)}x`,
  `custom-columns=${Array(200).fill('A:.text').join(',')}`,
  `go-template=${'{{range $.items}}'.repeat(40)}x${'{{end}}'.repeat(40)}`,
  `go-template={{$a := .text}}${'{{$a := println $a $a $a $a}}'.repeat(30)}`,
])('a template that multiplies its work is stopped: %#', (format) => {
  const nested = Array.from({ length: 14 }).reduce((inner) => ({ a: [inner] }), 'leaf');
  const document = { ...nested, items: [nested, nested], text: 'x'.repeat(100_000) };
  expect(() => print(format, document)).toThrow('selects too much');
});

test('YAML reads back as the document that was printed', async () => {
  const words = fc.constantFrom(
    'a',
    ' ',
    '  ',
    '\n',
    ': ',
    '#',
    '"',
    "'",
    '-',
    'yes',
    '1',
    '\t',
    'é',
    'word '.repeat(9),
  );
  const text = fc.array(words, { maxLength: 8 }).map((picked) => picked.join(''));
  const value = fc.oneof(text, fc.integer(), fc.boolean(), fc.array(text), fc.record({ inner: text }));
  const property = fc.property(fc.record({ first: value, last: fc.constant(1) }), (document) => {
    expect(parse(print('yaml', document), { version: '1.1' })).toEqual(document);
  });
  await fc.assert(property, SEEDED);
});
