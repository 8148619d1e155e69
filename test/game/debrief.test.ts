import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { KubedrillError } from '../../src/common/errors.ts';
import { chartOf, sampleTraffic } from '../../src/game/debrief.ts';
import { chartText } from '../../src/reply/chart-text.ts';
import { testGame } from '../support/game.ts';

const [BOB, CAROL] = [{ as: 'bob' }, { as: 'carol' }];

async function played() {
  const table = testGame();
  const { say, clock } = table;
  await say('start db-down');
  for (const [line, who] of [
    ['get pods'],
    ['logs deploy/api', BOB],
    ['logs -l app=api', CAROL],
    ['get sts', CAROL],
    ['get pod ```x'],
  ]) {
    clock.advance(10);
    await say(line, who);
  }
  clock.advance(10);
  return { ...table, debrief: await say('diagnose db is scaled to zero') };
}

test('a debrief has the cause, the arithmetic, the timeline, both trails, a chart and an alert rule', async () => {
  const { debrief } = await played();
  expect(debrief).toMatch(/^Correct!.*\n== Debrief: db-down ==\nThe cause: .* \(db\)/);
  expect(debrief).toContain(
    '100 (easy) × 0.75 (1m 00s against a target time of 3m 00s) = 75. It counts as practice, because it was played on a recording.',
  );
  expect(debrief).toMatch(/-0:\d\d +the fault was injected\n\+0:00 +the page was sent\n\+0:10 +alice +get pods\n/);
  expect(debrief).toMatch(
    /\+0:20 +bob +logs deploy\/api {2}<- evidence\n\+0:30 +carol +logs -l app=api\n\+0:40 +carol +get sts {2}<- evidence\n/,
  );
  expect(debrief).toContain(
    'You ran 5 commands and found 2 of 2 pieces of evidence. It can be done with 2 commands:\nkubectl logs -l app=api\n',
  );
  expect(debrief).toMatch(/Checkout error rate \(max 100%\)\n.*█.*Median checkout latency.*injection.*page.*Timeline/s);
  expect(debrief).toContain('- alert: DbDown\n  expr: |\n');
});

test('those who first showed the evidence share the points', async () => {
  const { query } = await played();
  expect(query('SELECT player, points FROM scores')).toEqual([
    { player: 'alice', points: 45 },
    { player: 'bob', points: 15 },
    { player: 'carol', points: 15 },
  ]);
});

test('an echo of what was typed is no evidence', async () => {
  const { say, query } = testGame();
  await say('start image-tag');
  for (const line of ['get pod nosuch', "get pods -o jsonpath='ErrImagePull'"]) await say(line);
  expect(query('SELECT sum(evidence) AS found FROM actions')).toEqual([{ found: 0 }]);
});

test('it is kept for its channel, even when the drill is gone, and exports as Markdown', async () => {
  const { debrief, file } = await played();
  const { say } = testGame({ file, drills: [] });
  expect(await say('debrief')).toBe(debrief.replace(/^.*\n/, ''));
  expect(await say('debrief 1', { channel: 'C2' })).toContain('No round 1 has ended in this channel');
  const markdown = await say('debrief 1 markdown');
  expect(markdown).toMatch(/^# Postmortem of a drill: .*\n\nRound 1, paged on 2030-01-01 at 00:00 UTC, on a recording/);
  expect(markdown).toMatch(/\*\*Timeline\*\*\n\n````text\n.*get pod ```x {2}<- failed\n.*\n````\n/s);
});

test('a running round has no debrief', async () => {
  const { say } = testGame();
  await say('start');
  expect(await say('debrief 1')).toContain('No round 1 has ended');
});

test('the chart has a step for every stretch of the round, with all four moments marked', () => {
  const checkouts = Array.from({ length: 60 }, (_, second) => {
    const broken = second >= 30 && second < 50;
    return { agoMs: (59 - second) * 1000, ok: !broken, milliseconds: broken ? 1000 : 10 };
  });
  const traffic = sampleTraffic({ requests: checkouts, followUps: [], faultAgoMs: 30_000 }, 100_000, {
    request: 'login',
  });
  const chart = chartOf({ traffic, sandbox: 'kubedrill-1', pagedAt: 74_000, diagnosedAt: 80_000, recoveredAt: 90_000 });
  expect(`\n${chartText(chart, 64)}`).toMatchInlineSnapshot(`
    "
    Login error rate (max 100%)
        100% ┤                   █████████████████████
             │                   █████████████████████
           0 ┤▁▁▁▁▁▁▁▁▁▁▁▁▁▁▁▁▁▁▁█████████████████████▁▁▁▁▁▁▁▁▁
    Median login latency (max 1 s)
         1 s ┤                   █████████████████████
             │                   █████████████████████
           0 ┤▁▁▁▁▁▁▁▁▁▁▁▁▁▁▁▁▁▁▁█████████████████████▁▁▁▁▁▁▁▁▁
             └────────┬──────────▲───▲─────▲────────┬▲─────────
                    -0:15          +0:00          +0:15
                                 ^ injection         ^ fix
                                     ^ page
                                           ^ diagnosis"
  `);
});

test('the chart of a backlog shows the growing wait', async () => {
  const { say } = testGame();
  await say('start exit-zero');
  const [, seconds] = /Delivery wait \(max ([\d.]+) s\)/.exec(await say('giveup'));
  expect(Number(seconds)).toBeGreaterThanOrEqual(4);
});

test('a debrief that cannot be delivered comes later, once, even from the next process', async () => {
  const before = testGame();
  await before.say('start db-down');
  before.chat.deliver = () => Promise.reject(new KubedrillError('unreachable', 'Slack is down.'));
  await before.say('diagnose db-down db');
  await before.game.catchUp(() => true);

  const { game, posted } = testGame({ file: before.file });
  await Promise.all([game.catchUp(() => true), game.catchUp(() => true)]);
  await game.catchUp(() => true);
  expect(posted).toEqual([expect.stringMatching(/Debrief: db-down.*alice found it/s)]);
});

test('forgetting a person leaves no byte of their name or their words, and the team keeps its round', async () => {
  const { say, file } = await played();
  await say('schedule tue 10:00 <@carol|carol> <@bob|bob>');
  await say('start db-down', CAROL);
  await say('diagnose oom-limit api says-only-she', CAROL);
  await say('dispute a-private-reason', CAROL);
  expect(await say('privacy forget confirm', CAROL)).toContain('A round is running');
  await say('giveup');
  expect(await say('forget', CAROL)).toContain('forget confirm');
  expect(await say('leaderboard')).toContain('carol');

  await say('forget confirm', CAROL);
  const bytes = ['', '-wal'].map((suffix) => readFileSync(file + suffix, 'latin1')).join();
  expect(bytes.match(/carol|says-only-she|a-private-reason/g)).toBeNull();
  expect(await say('debrief 1')).toMatch(/someone +\(removed\) {2}<- evidence/);
  expect(await say('leaderboard teams')).toContain('#C1  75 points');
  expect(await say('schedule')).toContain('It pages bob.');
});
