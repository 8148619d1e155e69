import { copyFileSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import Sqlite from 'better-sqlite3';
import { expect, test } from 'vitest';
import { openDatabase } from '../../src/store/database.ts';
import { testGame } from '../support/game.ts';
import { scratchFolder } from '../support/program.ts';
import { rows } from '../support/rows.ts';

const names = readdirSync('db');
const migrations = names.map((name) => readFileSync(`db/${name}`, 'utf8'));
const versions = names.map((_, index) => index + 1);

/** Each file was written by the release that had that schema. docs/testing.md says how to add one. */
function copyOfSchema(version) {
  const file = `${scratchFolder()}/old.db`;
  copyFileSync(`test/store/schemas/${version}.sqlite`, file);
  return file;
}

test('migrations are numbered without a gap, and all are applied', () => {
  expect(names.map((name) => Number.parseInt(name, 10))).toEqual(versions);
  expect(rows(`${scratchFolder()}/new/folder/a.db`, 'PRAGMA user_version')).toEqual([{ user_version: names.length }]);
});

test.each(versions)('a database of schema %i opens whole, and ends up like a new one', async (version) => {
  const file = copyOfSchema(version);
  const original = new Sqlite(file);
  expect(original.pragma('user_version', { simple: true })).toBe(version);
  original.close();

  const { say, query } = testGame({ file });
  const schema = 'SELECT name, sql FROM sqlite_schema ORDER BY name';
  expect(query(schema)).toEqual(rows(`${scratchFolder()}/new.db`, schema));
  const terminal = { channel: 'terminal' };
  expect(await say('leaderboard')).toMatch(/1\. \S+ {2}\d+ points, 1 of 2 solved/);
  expect(await say('debrief 1', terminal)).toMatch(/Debrief: db-down.*1 hint.*get sts {2}<- evidence/s);
  expect(await say('schedule', terminal)).toContain('every Tuesday, at a secret time between 10:00 and 16:00');
  expect(await say('dispute list', terminal)).toContain('oom-limit');
});

test('a round of schema 1 keeps its points and its rules, also when a dispute is accepted', async () => {
  const file = copyOfSchema(1);
  const old = new Sqlite(file);
  // Today's rules would call a diagnosis with no evidence a guess.
  old.exec('UPDATE actions SET evidence = 0');
  const points = old.prepare('SELECT points FROM rounds WHERE id = 1').pluck().get();
  old.close();

  const { say } = testGame({ file });
  const terminal = { channel: 'terminal' };
  expect(await say('debrief 1', terminal)).toContain(`× 0.80 (1 hint) × 0.75 (1 wrong guess) = ${points}.`);
  expect(await say('dispute accept 1', terminal)).toContain('for 80 points');
  expect(await say('debrief 1', terminal)).toContain('× 0.80 (1 hint) = 80.');
});

test('migrations that fail half way leave the file as it was', () => {
  const file = copyOfSchema(1);
  const before = readFileSync(file);
  expect(() => openDatabase(file, [...migrations, 'DELETE FROM scores', 'DROP TABLE absent'])).toThrow('no such table');
  expect(readFileSync(file).equals(before)).toBe(true);
  expect(existsSync(`${file}-journal`)).toBe(false);
});
