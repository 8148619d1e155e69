import { copyFileSync, readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { testGame } from '../support/game.ts';
import { storeRound } from '../support/past-rounds.ts';
import { kubedrill, scratchFolder } from '../support/program.ts';

test('a backup of a running database is one whole file, from which the game goes on', async () => {
  const { file, store, say } = testGame();
  storeRound(store, { at: 1, seconds: 60 });
  await say('schedule tue 10:00');
  const cwd = scratchFolder();
  expect((await kubedrill(['backup', 'copy.db'], { cwd, env: { KUBEDRILL_DB: file } })).code).toBe(0);
  expect(readdirSync(cwd)).toEqual(['copy.db']);

  const restored = `${scratchFolder()}/restored.db`;
  copyFileSync(`${cwd}/copy.db`, restored);
  const after = testGame({ file: restored });
  for (const line of ['leaderboard', 'debrief', 'schedule']) expect(await after.say(line)).toBe(await say(line));
  expect(await after.say('leaderboard')).toContain('75 points');
  expect((await kubedrill(['export'], { env: { KUBEDRILL_DB: restored } })).stdout).toMatch(
    /\r\n1,.*,solved,alice,60,60,,0,0,75,\r\n$/,
  );
});

test('a backup never overwrites a file, and never invents a database', async () => {
  const { file } = testGame();
  const before = readFileSync(file);
  const cwd = scratchFolder();
  const refusal = async (target, database) =>
    (await kubedrill(['backup', target], { cwd, env: { KUBEDRILL_DB: database } })).stderr;
  expect(await refusal(file, file)).toContain('exists, and was left as it is');
  expect(await refusal('copy.db', 'mistyped.db')).toContain('there is no such file');
  expect(await refusal('no/such/folder.db', file)).toContain('Cannot write the backup no/such/folder.db');
  expect(readdirSync(cwd)).toEqual([]);
  expect(readFileSync(file).equals(before)).toBe(true);
});
