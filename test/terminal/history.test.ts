import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { HISTORY_LINES, History } from '../../src/terminal/history.ts';
import { kubedrill, scratchFolder } from '../support/program.ts';

const historyIn = (file: string, failures: unknown[] = []) => new History(file, (error) => failures.push(error));
const modeOf = (file: string) => statSync(file).mode & 0o777;

test('two terminals add to one file that only the user can read, and the next run gets the newest first', async () => {
  const file = join(scratchFolder(), 'state/kubedrill/history');
  const [one, two] = [historyIn(file), historyIn(file)];
  await one.add('get pods');
  await two.add('hint');
  const unwanted = ['get pods', '', ' start db-down', 'k create secret generic a --from-literal=b=c'];
  for (const line of [...unwanted, 'get secrets']) await one.add(line);
  expect([modeOf(file), modeOf(join(file, '..'))]).toEqual([0o600, 0o700]);
  expect(await historyIn(file).load()).toEqual(['get secrets', 'hint', 'get pods']);
});

test('a long or damaged file is cut down to its newest readable lines', async () => {
  const file = join(scratchFolder(), 'history');
  const lines = Array.from({ length: HISTORY_LINES + 50 }, (_, at) => `get pod p${at}`);
  const damage = Buffer.from([0, 0xff, 10, 0x1b, 0x5b, 0x41, 10, 0xfe]);
  writeFileSync(file, Buffer.concat([Buffer.alloc(3e6, 'x'), Buffer.from(`\n${lines.join('\n')}\n`), damage]), {
    mode: 0o644,
  });
  expect(await historyIn(file).load()).toEqual(lines.slice(50).reverse());
  expect(readFileSync(file, 'utf8')).toBe(`${lines.slice(50).join('\n')}\n`);
  expect(modeOf(file)).toBe(0o600);
});

test('the file stays bounded during one long run', async () => {
  const file = join(scratchFolder(), 'history');
  const history = historyIn(file);
  for (let at = 0; at < 2 * HISTORY_LINES; at++) await history.add(`get pod p${at}`);
  expect(readFileSync(file, 'utf8').trim().split('\n')).toHaveLength(HISTORY_LINES);
});

test('a place that cannot be written is reported once, and a folder in its place is left alone', async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'file'), '');
  mkdirSync(join(folder, 'folder'));
  const failures = [];
  for (const path of ['file/history', 'folder']) {
    const history = historyIn(join(folder, path), failures);
    expect(await history.load()).toEqual([]);
    await history.add('get pods');
    await history.add('get svc');
  }
  expect(failures).toHaveLength(1);
});

test('piped input is not saved', async () => {
  const state = join(scratchFolder(), 'state');
  const { stdout } = await kubedrill(['play'], { lines: ['get svc'], env: { XDG_STATE_HOME: state } });
  expect(stdout).toContain('ClusterIP');
  expect(existsSync(state)).toBe(false);
});
