import { expect, test } from 'vitest';
import { DAY } from '../../src/common/clock.ts';
import { seededRandom } from '../../src/common/random.ts';
import { drawOrder } from '../../src/game/draw.ts';
import { whyPractice } from '../../src/game/practice.ts';
import { drills, testGame } from '../support/game.ts';
import { storeRound } from '../support/past-rounds.ts';

function withRounds(...rounds) {
  const table = testGame();
  rounds.forEach(({ daysAgo = 1, ...round }, index) => {
    storeRound(table.store, { at: table.clock.now() - daysAgo * DAY + index * 1000, ...round });
  });
  return table;
}

test('the leaderboard has ties, medians and streaks, and keeps practice apart', async () => {
  const { say } = withRounds(
    ...[{ seconds: 180 }, {}, { seconds: 60 }, { seconds: 540 }],
    ...[{ by: 'bob', seconds: 60 }, { by: 'bob', seconds: 60 }, { by: 'carol', seconds: 180 }, { by: 'carol' }],
    { by: 'dave', seconds: 0, practice: 'named' },
  );
  expect(await say('leaderboard')).toContain(
    [
      '== Leaderboard ==',
      '1. bob  150 points, 2 of 2 solved, median 1m 00s, 2 in a row',
      '1. alice  150 points, 3 of 4 solved, median 3m 00s, 2 in a row',
      '3. carol  50 points, 1 of 2 solved, median 3m 00s',
      '== Practice leaderboard ==',
      '1. dave  100 points, 1 of 1 solved, median 0s',
    ].join('\n'),
  );
});

test('a week, a month and all time differ, for players and for teams', async () => {
  const { say } = withRounds(
    { daysAgo: 40, seconds: 0 },
    { daysAgo: 20, seconds: 60 },
    { seconds: 180, helper: 'bob' },
  );
  const first = async (words) => /1\. (.*)/.exec(await say(`leaderboard ${words}`))[1];
  expect(await first('week')).toBe('alice  30 points, 1 of 1 solved, median 3m 00s, 3 in a row');
  expect(await first('Monthly')).toMatch(/^alice {2}105 points, 2 of 2 solved, median 2m 00s/);
  expect(await first('all')).toMatch(/^alice {2}205 points/);
  expect(await first('team month')).toMatch(/^#C1 {2}125 points, 2 of 2/);
  expect(await say('leaderboard wek')).toContain('Did you mean "week"?');
});

test('stats show the trend and the strong and weak topics, for oneself or another', async () => {
  const { say } = withRounds(
    ...[300, 240, 60, 90].map((seconds) => ({ seconds })),
    { topic: 'probes' },
    { topic: 'probes', seconds: 30, by: 'bob', helper: 'alice' },
  );
  const own = await say('stats');
  expect(own).toContain('took part in 6 rounds, 5 solved');
  expect(own).toContain(
    'Trend: faster. The median time of the last 2 solved rounds is 1m 00s. For the 2 before them, it was 2m 30s',
  );
  expect(own).toMatch(/data +█{10} +4 of 4 +2m 45s +strong\nprobes +█{5}░{5} +1 of 2 +30s +weak/);
  for (const who of ['@alice', '<@alice|whoever>']) expect(await say(`stats ${who}`, { as: 'bob' })).toBe(own);
});

test('history and the export list this channel, never its running round, and cells stay text', async () => {
  const { say } = withRounds(
    { by: '=HYPERLINK("x"),\n', seconds: 60 },
    { by: '007', seconds: 60, drill: 'may-1' },
    {},
    { channel: 'C2', drill: 'quota' },
  );
  await say('start finalizer');
  expect(await say('history')).toMatch(/^N .*\n3 +2029-12-31 +db-down +timed-out\n2 .* solved in 1m 00s +007 +75\n/);
  const csv = await say('export');
  expect(csv).toContain(`,solved,"'=HYPERLINK(""x""),\n",60,60,,0,0,75,\n`);
  expect(csv).toContain(",'may-1,db,data,easy,,solved,'007,");
  expect(csv + (await say('history'))).not.toMatch(/quota|finalizer/);
});

test('someone who leaves the board is on no list, and can come back', async () => {
  const { say } = withRounds({ seconds: 0 }, { by: 'bob', seconds: 60 });
  await say('leave');
  const bob = { as: 'bob' };
  expect(await say('leaderboard')).toMatch(/^== Leaderboard ==\n1\. bob.*\n$/);
  expect((await say('history', bob)) + (await say('export', bob)) + (await say('digest', bob))).not.toContain('alice');
  expect(await say('stats @alice', bob)).toBe(await say('stats @nobody', bob));
  expect(await say('stats')).toContain('100 points');
  await say('privacy join');
  expect(await say('leaderboard')).toContain('1. alice');
});

test('the draw leans towards topics that went badly, and later towards the drills that did', () => {
  const share = (lastPlayed, fits) => {
    const random = seededRandom(1);
    return Array.from({ length: 300 }, () => drawOrder(drills, lastPlayed, random)[0]).filter(fits).length / 300;
  };
  const isProbe = ({ topic }) => topic === 'probes';
  const seen = (missed) => [{ drill: 'slow-start', topic: 'probes', at: 1, missed }];
  expect(share(seen(1), isProbe)).toBeGreaterThan(2 * share(seen(0), isProbe));
  expect(share(seen(1), ({ id }) => id === 'slow-start')).toBe(0);

  const all = drills.map(({ id, topic }, at) => ({ drill: id, topic, at, missed: at === 3 || at === 50 }));
  expect(share(all, (drill) => drill === drills[3])).toBeGreaterThan(0.2);
  expect(share(all, (drill) => drills.indexOf(drill) > drills.length / 2)).toBe(0);
});

test.each([
  [{}, null],
  [{ recorded: true }, 'recording'],
  [{ named: true }, 'named'],
  [{ lastSeen: { at: 73 * DAY } }, 'repeat'],
  [{ lastSeen: { at: 72 * DAY } }, null],
  [{ abandonedRound: true }, 'redraw'],
])('a round with %j is practice for the reason %s', (circumstances, reason) => {
  expect(whyPractice({ now: 100 * DAY, ...circumstances })).toBe(reason);
});

test('moving to another channel does not make a drill new again', () => {
  const { store, clock } = withRounds({ by: 'bob', helper: 'alice', seconds: 60 });
  const seenBy = (player) => store.history.lastPlayed('C2', player, clock.now() - 28 * DAY).map(({ drill }) => drill);
  expect([seenBy('alice'), seenBy('carol')]).toEqual([['db-down'], []]);
});
