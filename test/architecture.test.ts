import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';

/** The table in the manual is the one place that states the order. */
const order = [...readFileSync('docs/architecture.md', 'utf8').matchAll(/^\| `src\/(\w+)\/` \|/gm)].map(
  ([, name]) => name,
);

/** Libraries that only one folder may know. */
const CONFINED = [
  [/^@slack\//, 'slack'],
  [/^@kubernetes\//, 'cluster'],
  [/^better-sqlite3/, 'store'],
];

const imports = readdirSync('src', { recursive: true })
  .filter((name) => name.endsWith('.ts'))
  .flatMap((file) =>
    [...readFileSync(join('src', file), 'utf8').matchAll(/(?:^import |\bfrom |\bimport\()'([^'\s]+)'/gm)].map(
      ([, target]) => ({
        line: `src/${file} imports ${target}`,
        target,
        from: file.split('/')[0],
        to: target.startsWith('.') ? join(dirname(file), target).split('/')[0] : undefined,
      }),
    ),
  );

test('every folder in src has a place in the table of docs/architecture.md, and no file lies loose', () => {
  expect(readdirSync('src').sort()).toEqual(order.toSorted());
});

test('imports point down the table, and the bot and the programs in pods do not import each other', () => {
  const between = imports.filter(({ from, to }) => to && to !== from);
  const wrong = between.filter(
    ({ from, to }) =>
      order.indexOf(to) < order.indexOf(from) || [from, to].some((folder) => ['shop', 'customer'].includes(folder)),
  );
  expect(between).not.toEqual([]);
  expect(wrong.map(({ line }) => line)).toEqual([]);
});

test.for(CONFINED)('%s is known only to src/%s', ([library, folder]) => {
  expect([...new Set(imports.filter(({ target }) => library.test(target)).map(({ from }) => from))]).toEqual([folder]);
});
