import { describe, expect, test } from 'vitest';
import { kinds } from '../../src/cluster/kinds.ts';
import { reportingWrites } from '../../src/game/recovery/writes.ts';
import { scriptedRound } from '../support/scripted-shop.ts';
import { shopCluster } from '../support/shop-objects.ts';

const SERVED = { customers: 'fine' };
const FIXED = { customers: 'fine', problems: [] };
const restart = (component) => `rollout restart deploy/${component}`;
const TIMES = `SELECT (mitigated_at - paged_at) / 1000 AS mitigated, (recovered_at - paged_at) / 1000 AS fixed, points
               FROM rounds`;

/** A minute of image-tag in api, with evidence seen, and then the right diagnosis. */
async function diagnosedAfter(writes) {
  const round = await scriptedRound('image-tag');
  await round.say('events');
  await round.pass(10);
  for (const line of writes) await round.say(line);
  await round.pass(50, writes.length > 0 ? FIXED : {});
  return { ...round, verdict: await round.say('diagnose image-tag api') };
}

test('a mitigation leaves the round running, and shows in the debrief, the stats and the export', async () => {
  const { say, pass, query } = await scriptedRound('db-stale-pool');
  await say('logs deploy/api');
  await pass(20);
  await say(restart('api'));
  await pass(4);
  expect(await pass(36, SERVED)).toMatch(/^Customers are served again, since 25s after the page\. The clock runs/);
  expect(await say('status')).toMatch(/The clock is running.*served again 25s after the page/s);
  expect(await say('diagnose db-stale-pool api')).toContain('Now fix the shop');
  expect(await pass(5)).toMatch(/this is mitigated\. Not fixed yet:.*the cause is still there/s);

  const debrief = await say('giveup');
  expect(debrief).toMatch(/found it in 1m 00s.*served again after 25s\. The round ended before a fix was confirmed/);
  expect(debrief).toContain('× 1.20 (mitigated first) = 320');
  expect(debrief).toMatch(/deploy\/api {2}<- mitigation\n\+0:25 +customers were served again\n/);
  expect(debrief).toMatch(/\bmitigation\b.*\bdiagnosis\b.*Timeline/s);
  expect(query(TIMES)).toEqual([{ mitigated: 25, fixed: null, points: 320 }]);
  expect(await say('stats')).toContain('The median time to mitigate is 25s, over 1 round.');
  expect(await say('export')).toMatch(/,points,seconds_to_mitigate\r?\n.*,320,25\r?\n/);
});

test('a fix before the diagnosis counts, and the diagnosis then ends the round', async () => {
  const { verdict, query } = await diagnosedAfter([restart('api')]);
  expect(verdict).toMatch(/^Correct!.*Debrief.*× 1\.20 \(mitigated first\) × 1\.25 \(fixed\) = 113/s);
  expect(query(TIMES)).toEqual([{ mitigated: 10, fixed: 10, points: 113 }]);
});

test('a targeted write scores more than a later one, than a restore, and than changing everything', async () => {
  const later = await diagnosedAfter([]);
  await later.say(restart('api'));
  expect(await later.pass(12, FIXED)).toMatch(/served again after 1m 00s.*\) × 1\.25 \(fixed\) = 94/s);

  const restored = await diagnosedAfter([]);
  await restored.say('restore deploy/api');
  expect(await restored.pass(12, FIXED)).toContain('× 1.10 (fixed with restore) = 83');

  const { verdict } = await diagnosedAfter(['web', 'api', 'worker'].map(restart));
  expect(verdict).toContain('× 0.81 (needless changes to web, worker) × 1.25 (fixed) = 91');
  expect(verdict).toMatch(/deploy\/web {2}<- web had no part in the fault\n/);
});

test.each([
  [5, /× 1\.20 \(mitigated first\).*restart deploy\/api {2}<- possible mitigation.*=3 {2}<- possible mitigation/s],
  [40, /\) × 1\.25 \(fixed\)(?<!first.*).*restart deploy\/api\n.*=3 {2}<- mitigation/s],
])(
  'a write shares the mitigation with one made %i s later only if it was still taking effect',
  async (gap, debrief) => {
    const { say, pass } = await scriptedRound('image-tag');
    await say(restart('api'));
    await say('diagnose image-tag api');
    await pass(gap);
    await say('scale deploy/api --replicas=3');
    expect(await pass(14, FIXED)).toMatch(debrief);
  },
);

test('the timeline marks what was refused or failed', async () => {
  const { say } = await scriptedRound('image-tag');
  for (const line of ['get pod nothing', 'restore deploy/api', 'get pods | grep nothing', 'apply -f x'])
    await say(line);
  expect(await say('giveup')).toMatch(
    /pod nothing {2}<- failed\n.*api {2}<- failed\n.*grep nothing\n.*x {2}<- failed\n/,
  );
});

test('with a cluster, the page of a dangerous drill says why it is a recording', async () => {
  const { say } = await scriptedRound('image-tag');
  for (const [words, isExplained] of [
    ['node-pressure', true],
    ['image-tag recording', false],
  ]) {
    await say('abort');
    expect((await say(`start ${words}`)).includes('too dangerous'), words).toBe(isExplained);
  }
});

test.each([
  ['a later write', async ({ say }) => void (await say(restart('api')))],
  ['a fault that comes back', async () => undefined],
])('a fix that %s has undone does not end the round', async (_, undo) => {
  const round = await scriptedRound('image-tag');
  await round.say(restart('api'));
  await round.pass(15, FIXED);
  await undo(round);
  await round.pass(5, { customers: 'errors', problems: ['broken again'] });
  expect(await round.say('diagnose image-tag api')).toMatch(/Now fix the shop.*seen no evidence/s);
  expect(round.query(TIMES)).toMatchObject([{ mitigated: 0, fixed: null }]);
});

test.each([
  ['cpu-throttle', 'slow', 'api'],
  ['exit-zero', 'backlog', 'worker'],
])('in %s, customers are not served while their problem is "%s"', async (id, customers, victim) => {
  const { say, pass, query } = await scriptedRound(id, customers);
  await say(restart(victim));
  expect(await pass(40)).toMatch(/^Customers are not served well after your last change: (checkouts|orders) are/);
  await pass(14, SERVED);
  expect(query(TIMES)).toMatchObject([{ mitigated: 41 }]);
});

describe('there is no mitigation', () => {
  test('when customers recover before the write', async () => {
    const { say, pass, query } = await scriptedRound('image-tag');
    await pass(20, SERVED);
    await say(restart('api'));
    expect(await pass(40, FIXED)).toBe('');
    expect(query(TIMES)).toMatchObject([{ mitigated: null, fixed: 20 }]);
  });

  test('when they recover after a write to another component, although the team hears the same', async () => {
    const { say, pass, query } = await scriptedRound('image-tag');
    await say(restart('worker'));
    expect(await pass(20, SERVED)).toContain('Customers are served again');
    expect(query(TIMES)).toMatchObject([{ mitigated: null }]);
  });

  test('when the team repairs only its own damage, which the timeline shows', async () => {
    const { say, pass, query } = await scriptedRound('false-alarm', 'fine');
    await say('scale deploy/api --replicas=0');
    await pass(10, { customers: 'errors' });
    await say('scale deploy/api --replicas=2');
    await pass(20, SERVED);
    expect(await say('diagnose false-alarm')).toMatch(
      /--replicas=0 {2}<- api had no part in the fault, customers were hurt after this\n.*--replicas=2 {2}<- api had no/,
    );
    expect(query(TIMES)).toMatchObject([{ mitigated: null }]);
  });
});

test('a fault that comes and goes is mitigated by its fix, and not by a good stretch', async () => {
  const { say, pass, query } = await scriptedRound('memory-leak', 'fine');
  await pass(5, { customers: 'errors' });
  await say(restart('api'));
  await pass(25, SERVED);
  expect(query(TIMES)).toMatchObject([{ mitigated: null }]);
  await say('set resources deploy/api --limits=memory=200Mi');
  await pass(12, FIXED);
  expect(query(TIMES)).toMatchObject([{ mitigated: 30, fixed: 30 }]);
});

test('before the diagnosis, a false alarm, a fault and a fixed fault get the same replies', async () => {
  const transcripts = [];
  for (const [id, outcome] of [
    ['false-alarm', {}],
    ['prestop-hook', {}],
    ['prestop-hook', FIXED],
  ]) {
    const { say, pass, app } = await scriptedRound(id, 'fine');
    const said = [await say(restart('api')), await say('restore deploy/api'), await pass(45, outcome)];
    transcripts.push([...said, await say('status'), app.isDiagnosed].join(''));
  }
  expect(transcripts[0]).toMatch(/restarted.*unlocks after the diagnosis.*The clock is running.*false$/s);
  expect(new Set(transcripts).size).toBe(1);
});

test('an accepted dispute keeps the mitigation, and the debrief explains the new points', async () => {
  const { say, pass } = await scriptedRound('image-tag');
  await say('diagnose image-auth api');
  await say('dispute');
  await say('events');
  await say(restart('api'));
  await pass(60, FIXED);
  await say('diagnose image-tag api');
  expect(await say('dispute accept 1')).toContain('for 150 points');
  expect(await say('debrief')).toMatch(
    /100 \(easy\) × 1\.00 [^×]* × 1\.20 \(mitigated first\) × 1\.25 \(fixed\) = 150/,
  );
});

test('a dry run and a patch with no effect are not writes, and an annotation is cosmetic', async () => {
  const writes = [];
  const cluster = reportingWrites(shopCluster(), {
    before: async () => undefined,
    after: (write) => writes.push(write),
  });
  const set = (path, value, options) =>
    cluster.patch(kinds.deployments, 'api', { type: 'json', body: [{ op: 'add', path, value }] }, options);
  await set('/spec/replicas', 3, { dryRun: true });
  await cluster.delete(kinds.deployments, 'api', { dryRun: true });
  await set('/spec/replicas', 2);
  await set('/metadata/annotations', { note: 'looking' });
  await set('/spec/replicas', 3);
  expect(writes.map(({ isCosmetic }) => isCosmetic)).toEqual([true, false]);
});
