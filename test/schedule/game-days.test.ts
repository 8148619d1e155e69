import { expect, test } from 'vitest';
import { KubedrillError } from '../../src/common/errors.ts';
import { manualClock } from '../support/clock.ts';
import { testGame } from '../support/game.ts';
import { storeRound } from '../support/past-rounds.ts';

const minute = (at) => new Date(at).toISOString().replace(/:\d\d\.\d+Z/, 'Z');
const dueAt = ({ store }) => store.schedules.all()[0].next.dueAt;
const pages = ({ query }) =>
  query('SELECT paged_at FROM rounds WHERE paged_at NOT NULL ORDER BY id').map(({ paged_at }) => minute(paged_at));

async function scheduled(line, now = '2030-01-07T06:00Z') {
  const table = testGame({ clock: manualClock(now) });
  await table.say(`schedule ${line}`);
  return table;
}

/** Lets game days come, and returns when each was paged. None may come a moment early. */
async function play(table, count) {
  for (let played = 0; played < count; played += 1) {
    table.clock.set(dueAt(table) - 1);
    await table.scheduler.tick();
    expect(pages(table)).toHaveLength(played);
    table.clock.set(dueAt(table));
    await Promise.all([table.scheduler.tick(), table.scheduler.tick()]);
    await table.say('giveup');
    await table.scheduler.tick();
  }
  return pages(table);
}

test.each([
  ['spring forward', 'sun 10:00 Europe/Berlin', '2030-03-23', ['2030-03-24T09:00Z', '2030-03-31T08:00Z']],
  ['an hour that does not exist', 'sun 02:30 Europe/Berlin', '2030-03-30', ['2030-03-31T01:30Z', '2030-04-07T00:30Z']],
  ['fall back', 'sun 10:00 America/New_York', '2030-10-26', ['2030-10-27T14:00Z', '2030-11-03T15:00Z']],
  ['an hour that comes twice', 'sun 02:30 Europe/Berlin', '2030-10-26', ['2030-10-27T00:30Z', '2030-11-03T01:30Z']],
  [
    'cron in an hour that does not exist',
    '30 2 * * 0 Europe/Berlin',
    '2030-03-30',
    ['2030-03-31T01:30Z', '2030-04-07T00:30Z'],
  ],
  [
    'cron in an hour that comes twice',
    '30 2 * * 0 Europe/Berlin',
    '2030-10-26',
    ['2030-10-27T00:30Z', '2030-11-03T01:30Z'],
  ],
  ['a quarter-hour offset', 'tue 10:00 Asia/Kathmandu', '2030-01-07', ['2030-01-08T04:15Z', '2030-01-15T04:15Z']],
  ['a half-hour change', 'tue 10:00 Australia/Lord_Howe', '2030-04-01', ['2030-04-01T23:00Z', '2030-04-08T23:30Z']],
  ['a zone a day ahead', 'mon 09:00 Pacific/Kiritimati', '2030-01-06', ['2030-01-06T19:00Z', '2030-01-13T19:00Z']],
  ['several days', 'sun-mon 10:00 UTC', '2030-01-05', ['2030-01-06T10:00Z', '2030-01-07T10:00Z', '2030-01-13T10:00Z']],
  ['a skipped date', 'tue 10:00 UTC skip 2030-01-15', '2030-01-07', ['2030-01-08T10:00Z', '2030-01-22T10:00Z']],
])('%s: each game day comes once, on time', async (_, line, today, expected) => {
  expect(await play(await scheduled(line, today), expected.length)).toEqual(expected);
});

test('a window across midnight has one round a week, at moments that differ and are never shown', async () => {
  const table = await scheduled('fri 22:00-02:00 UTC');
  expect(await table.say('schedule')).not.toContain(minute(dueAt(table)).slice(11, 16));
  const intoWindow = (await play(table, 12)).map(
    (time, week) => (Date.parse(time) - Date.parse('2030-01-11T22:00Z')) / 3_600_000 - week * 168,
  );
  expect(intoWindow.filter((hours) => hours < 0 || hours >= 4)).toEqual([]);
  expect(new Set(intoWindow.map((hours) => hours < 2))).toEqual(new Set([true, false]));
});

test('once a week falls on different days, and on one of them a week', async () => {
  const days = (await play(await scheduled('mon-fri 10-16 once a week UTC'), 8)).map((time) =>
    Math.floor((Date.parse(time) - Date.parse('2030-01-07')) / 86_400_000),
  );
  expect(days.map((day) => Math.floor(day / 7))).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
  expect(new Set(days.map((day) => day % 7)).size).toBeGreaterThan(2);
  expect(days.filter((day) => day % 7 > 4)).toEqual([]);
});

test('pausing and resuming within the window does not bring a second round', async () => {
  const table = await scheduled('tue 10:00-16:00 UTC');
  await play(table, 1);
  await table.say('schedule pause');
  expect(await table.say('schedule resume')).toContain('Tuesday 15 January');
});

test('a paused schedule starts nothing and reports nothing', async () => {
  const { say, clock, scheduler, posted } = await scheduled('tue 10:00 UTC');
  await say('schedule pause');
  clock.set('2030-01-08T10:00Z');
  await scheduler.tick();
  expect(posted).toEqual([]);
});

test('after a restart, a missed game day starts late while its window is open', async () => {
  const before = await scheduled('tue 10:00-16:00 UTC');
  before.clock.set('2030-01-08T15:59Z');
  const after = testGame({ file: before.file, clock: before.clock });
  await after.scheduler.tick();
  expect(pages(after)).toEqual(['2030-01-08T15:59Z']);
});

test('one whose window has closed is reported as skipped, once', async () => {
  const { clock, scheduler, posted } = await scheduled('tue 10:00-16:00 UTC');
  clock.set('2030-01-23T09:00Z');
  await scheduler.tick();
  await scheduler.tick();
  expect(posted).toEqual([
    'The game day of Tuesday 8 January 2030 was skipped. The bot was not running. Next window: Tuesday 29 January 2030, 10:00-16:00.\n',
  ]);
});

test('a crash just after the page does not bring a second one', async () => {
  const before = await scheduled('tue 10:00-16:00 UTC');
  const [unadvanced] = before.store.schedules.all();
  await play(before, 1);
  before.store.schedules.save(unadvanced);
  const after = testGame({ file: before.file, clock: before.clock });
  await after.scheduler.tick();
  expect(pages(after)).toHaveLength(1);
  expect(minute(dueAt(after))).toMatch(/^2030-01-15/);
});

test('a crash just before the page does not lose the game day', async () => {
  const before = await scheduled('tue 10:00 UTC');
  before.clock.set('2030-01-08T10:00Z');
  let revive: () => void;
  before.chat.deliver = () => new Promise((resolve) => (revive = resolve));
  void before.scheduler.tick();
  await expect.poll(() => revive).toBeDefined();

  const after = testGame({ file: before.file, clock: before.clock });
  await after.game.catchUp(() => true);
  await after.scheduler.tick();
  expect(after.query('SELECT outcome, paged_at NOT NULL AS paged FROM rounds')).toEqual([
    { outcome: 'void', paged: 0 },
    { outcome: null, paged: 1 },
  ]);
  revive();
});

test('a game day waits for the round that is on in its channel', async () => {
  const table = await scheduled('tue 10:00 UTC', '2030-01-08T09:50Z');
  await table.say('start');
  table.clock.set('2030-01-08T10:00Z');
  await table.scheduler.tick();
  await table.say('giveup');
  table.clock.advance(60);
  await table.scheduler.tick();
  expect(pages(table)).toEqual(['2030-01-08T09:50Z', '2030-01-08T10:01Z']);
});

test('people are paged in turn, and the page says that it is a drill', async () => {
  const table = await scheduled('tue 10:00 UTC probes <@U1|dana> <@U2|eli>');
  await play(table, 3);
  const paged = table.posted.flatMap(
    (text) => /^== DRILL: .*\n(\w+), you are on call.*This is a drill/s.exec(text)?.[1] ?? [],
  );
  expect(paged).toEqual(['dana', 'eli', 'dana']);
  expect(table.query('SELECT DISTINCT topic FROM rounds')).toEqual([{ topic: 'probes' }]);
});

async function paged(options = {}) {
  const table = testGame({ clock: manualClock('2030-01-08T10:00Z'), ...options });
  await table.say('schedule tue 10:00 UTC @oncall');
  await table.scheduler.tick();
  return table;
}

test('with no answer the channel is called, and later the round ends', async () => {
  const { clock, posted, query } = await paged();
  clock.advance(5 * 60);
  await expect.poll(() => posted.at(-1)).toMatch(/^@channel DRILL: nobody has answered/);
  clock.advance(10 * 60);
  await expect.poll(() => posted.at(-1)).toMatch(/Debrief.*Nobody answered the page/s);
  expect(query('SELECT outcome FROM rounds')).toEqual([{ outcome: 'unanswered' }]);
});

test('an acknowledgement is timed, stops the calls, and lets that person end the round', async () => {
  const { say, clock, posted, query } = await paged({ admins: ['alice'] });
  clock.advance(42);
  expect(await say('ack', { as: 'bob' })).toBe('bob acknowledged the page, after 42s.\n');
  expect(await say('ack', { as: 'carol' })).toContain('bob has already answered');
  clock.advance(20 * 60);
  expect(await say('status')).toContain('The clock is running');
  expect(posted).toHaveLength(1);
  expect(query('SELECT acknowledged_at - paged_at AS ms FROM rounds')).toEqual([{ ms: 42_000 }]);
  expect(await say('giveup', { as: 'carol' })).toContain('Only whoever acknowledged');
  expect(await say('giveup', { as: 'bob' })).toContain('Debrief');
});

test("the digest comes once on Monday morning in the channel's zone, late if need be, to channels that played", async () => {
  const { say, store, clock, scheduler, posted, chat } = await scheduled('tue 10:00 Asia/Tokyo', '2030-01-08T12:00Z');
  storeRound(store, { at: clock.now(), seconds: 60 });
  storeRound(store, { at: clock.now(), topic: 'probes' });
  storeRound(store, { at: clock.now(), channel: 'C2' });
  await say('digest off', { channel: 'C2' });
  const sent = async (time) => {
    clock.set(time);
    await scheduler.sendDigests();
    return posted.length;
  };
  expect(await sent('2030-01-13T23:59Z')).toBe(0);
  chat.deliver = () => Promise.reject(new KubedrillError('unreachable', 'down'));
  expect(await sent('2030-01-14T00:00Z')).toBe(0);
  chat.deliver = async () => undefined;
  expect([await sent('2030-01-14T00:10Z'), await sent('2030-01-14T12:00Z'), await sent('2030-01-21T12:00Z')]).toEqual([
    1, 1, 1,
  ]);
  expect(posted[0]).toMatch(
    /2 rounds, 1 solved, for 75 ranked points.*1m 00s to diagnose.*Topics to practise: probes/s,
  );
});

test('the turn of someone who is gone passes on, and nobody is paged twice in a row for it', async () => {
  const table = await scheduled('daily 10:00 UTC <@UANA|ana> <@UBEN|ben> <@UCAL|cal>');
  table.chat.isGone = async (id) => id === 'UBEN';
  await play(table, 4);
  const paged = table.posted.flatMap((text) => /(\w+), you are on call/.exec(text)?.[1] ?? []);
  expect(paged).toEqual(['ana', 'cal', 'ana', 'cal']);
});

test('the creator hears once of a channel that cannot be paged, and an invitation saves the game day', async () => {
  const table = await scheduled('tue 10:00-16:00 UTC');
  const recipients = [];
  table.chat.deliver = async (channel) => void recipients.push(channel);
  table.chat.whyCannotPost = async () => 'I am not in the channel.';
  const due = dueAt(table);
  for (const minutes of [0, 1, 2]) {
    table.clock.set(due + minutes * 60_000);
    await table.scheduler.tick();
  }
  expect(table.posted).toEqual([expect.stringMatching(/is due, but I cannot page #C1\. I am not in the channel/)]);
  expect(table.query('SELECT * FROM rounds')).toEqual([]);
  table.chat.whyCannotPost = async () => undefined;
  table.clock.set(due + 3 * 60_000);
  await table.scheduler.tick();
  expect(recipients).toEqual(['alice', 'C1']);
  expect(pages(table)).toHaveLength(1);
});

test('the creator hears of a skipped game day that its channel cannot, until they ask to be forgotten', async () => {
  const table = await scheduled('tue 10:00 UTC');
  table.chat.deliver = async (channel) => {
    if (channel === 'C1') throw new KubedrillError('service', 'This channel is archived.');
  };
  table.clock.set(dueAt(table) + 86_400_000);
  await table.scheduler.tick();
  expect(table.posted).toEqual([expect.stringMatching(/was skipped, and I cannot post that in #C1/)]);
  await table.say('privacy forget confirm');
  expect(JSON.stringify(table.query('SELECT * FROM schedules'))).not.toContain('alice');
});
