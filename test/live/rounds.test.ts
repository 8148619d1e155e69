import { expect, test } from 'vitest';
import { manualClock } from '../support/clock.ts';
import { drills } from '../support/game.ts';
import { kubedrill } from '../support/program.ts';
import { botAccess } from './access.ts';
import { liveGame } from './live-game.ts';
import { healthySandbox, SANDBOX } from './sandbox.ts';
import { claimOn, expectReset } from './state.ts';

const dbDown = drills.find(({ id }) => id === 'db-down');
const DB_REPLICAS = 'get sts db -o jsonpath={.spec.replicas}';

test('a drawn round is ranked and keeps its sandbox, and walking out of it makes the next one practice', async () => {
  const { say, clock, posted, kubectl, query } = liveGame({ drills: [dbDown, { ...dbDown, id: 'twin' }] });
  await say('start');
  expect(await say('start', { channel: 'C2' })).toContain('Every sandbox is in use');
  expect(kubectl(DB_REPLICAS)).toBe('0');
  await say('abort');

  expect(await say('start')).toContain('DRILL');
  clock.advance(30 * 60);
  await expect.poll(() => posted.at(-1)).toMatch(/Time ran out.*error rate .*█/s);
  expect(query('SELECT outcome, practice FROM rounds')).toEqual([
    { outcome: 'aborted', practice: null },
    { outcome: 'timed-out', practice: 'redraw' },
  ]);
  await expectReset(SANDBOX);
});

test('a game day waits for a busy sandbox without a word, and is then ranked', async () => {
  const { say, clock, scheduler, posted } = liveGame({ drills: [dbDown], clock: manualClock('2030-01-08T10:00Z') });
  await say('schedule tue 10:00 UTC');
  const elsewhere = await healthySandbox();
  await scheduler.tick();
  await elsewhere.sandbox.release();
  expect(posted).toEqual([]);

  clock.advance(60);
  await scheduler.tick();
  expect(posted).toEqual([expect.stringContaining('DRILL')]);
  await say('get sts');
  await say('diagnose db-down db');
  expect(await say('giveup')).toContain('for 100 points');
  expect(await say('leaderboard')).toMatch(/^== Leaderboard ==\n1\. alice {2}100 points/);
  await expectReset(SANDBOX);
});

test('with no evidence there is no page, and an abort undoes the fault', async () => {
  const table = liveGame({ drills: [{ ...dbDown, evidence: [{ run: 'get pods', shows: 'OOMKilled' }] }] });
  const { say, posted, kubectl, query } = table;
  const starting = say('start');
  await expect
    .poll(() => kubectl('logs deploy/traffic --tail=30').match(/checkout failed/g)?.length ?? 0)
    .toBeGreaterThan(12);
  expect(await say('status')).toContain('being prepared');
  expect(await say('abort')).toContain('is cancelled');
  await starting;
  expect(posted).toEqual([1, 2, 3].map((step) => expect.stringContaining(`Step ${step} of 3`)));
  expect(query('SELECT outcome, paged_at FROM rounds')).toEqual([{ outcome: 'aborted', paged_at: null }]);
  await expectReset(SANDBOX);
});

test('a fault that needs a right the bot lacks voids the round, names the right, and is undone', async () => {
  const table = liveGame({ drills: [{ ...dbDown, inject: [...dbDown.inject, 'delete networkpolicy default-deny'] }] });
  expect(await table.say('start')).toMatch(/This round is void.*cannot delete resource "networkpolicies"/s);
  expect(table.query('SELECT outcome FROM rounds')).toEqual([{ outcome: 'void' }]);
  await expectReset(SANDBOX);
});

test('piped play on a live cluster waits for the verdict on a fix, then cleans up', async () => {
  const env = { ...botAccess(), KUBEDRILL_SANDBOXES: SANDBOX };
  const lines = ['diagnose db-down db', '/drill restore sts/db'];
  const { code, stdout } = await kubedrill(['play', '--drill', 'db-down'], { env, lines });
  // The verdict comes after 30 s at the latest, and on a busy machine the database may still be starting then.
  expect(stdout).toMatch(/Everything was healthy again|Not fixed yet/);
  expect(stdout).not.toMatch(/Not fixed yet.*db is scaled to 0/s);
  expect(code).toBe(0);
  expect(claimOn(SANDBOX)).toBe('reset');
});
