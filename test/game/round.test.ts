import { expect, test } from 'vitest';
import { KubedrillError } from '../../src/common/errors.ts';
import { drills, testGame } from '../support/game.ts';

const BOB = { as: 'bob' };

async function paged(drill = 'db-down', options = {}) {
  const table = testGame(options);
  await table.say(`start ${drill}`);
  return table;
}

test('the score follows the formula, and every action is stored with its time and author', async () => {
  const { say, clock, query } = await paged();
  clock.advance(20);
  await say('get sts', BOB);
  clock.advance(40);
  await say('hint');
  expect(await say('diagnose the api has a wrong image tag')).toMatch(
    /^Wrong\. I read your answer as the cause "Image tag does not exist", in the component api\./,
  );
  clock.advance(120);
  const verdict = await say('diagnose db is scaled to zero', BOB);

  expect(verdict).toContain(
    '100 (easy) × 0.50 (3m 00s against a target time of 3m 00s) × 0.80 (1 hint) × 0.75 (1 wrong guess) = 30',
  );
  expect(query('SELECT player, points FROM scores')).toEqual([{ player: 'bob', points: 30 }]);
  expect(
    query(
      'SELECT player, kind, verdict, (at - paged_at) / 1000 AS second FROM actions JOIN rounds ON rounds.id = round',
    ),
  ).toEqual([
    { player: 'bob', kind: 'command', verdict: null, second: 20 },
    { player: 'alice', kind: 'hint', verdict: null, second: 60 },
    { player: 'alice', kind: 'guess', verdict: 'wrong', second: 60 },
    { player: 'bob', kind: 'guess', verdict: 'right', second: 180 },
  ]);
});

test('the clock starts when the page is delivered, and a command that races it waits', async () => {
  const { say, clock, chat } = testGame();
  let status: Promise<string>;
  chat.deliver = async () => {
    clock.advance(45);
    await null;
    status = say('status');
  };
  await say('start db-down');
  expect(await status).toContain('0s since the page, 30m 00s left');
});

test('a page that fails is tried again, with no clock running and no other channel held up', async () => {
  const { say, clock, chat, query } = testGame();
  let failures = 0;
  chat.deliver = async (channel) => {
    if (channel === 'C1' && failures++ < 3) throw new KubedrillError('unreachable', 'Slack is down.');
  };
  const starting = say('start db-down');
  await expect.poll(() => failures).toBe(1);
  expect(await say('start', { channel: 'C2' })).toContain('DRILL');
  expect(await say('get pods')).toContain('The drill is still being prepared');
  await expect.poll(() => clock.advance(10) ?? failures).toBe(4);
  await starting;
  const [{ waited }] = query("SELECT paged_at - started_at AS waited FROM rounds WHERE channel = 'C1'");
  expect(waited).toBeGreaterThanOrEqual(30_000);
});

test('a page that never gets through voids the round in the end', async () => {
  const { say, clock, chat, query } = testGame();
  chat.deliver = async () => {
    clock.advance(10 * 60);
    throw new KubedrillError('unreachable', 'Slack is down.');
  };
  expect(await say('start')).toContain('Slack is down.');
  expect(query('SELECT outcome, paged_at FROM rounds')).toEqual([{ outcome: 'void', paged_at: null }]);
});

test('running through the causes ends at no points', async () => {
  const { say } = await paged();
  for (const guess of ['oom-limit', 'quota', 'image-tag', 'taint']) await say(`diagnose ${guess} api`);
  expect(await say('diagnose db-down db')).toContain('0.00 (4 wrong guesses) × 0.40 (no evidence seen) = 0');
});

test('a full disk refuses an answer clearly, and the same answer scores once there is room', async () => {
  const { say, database, logged, query } = await paged();
  const answer = `diagnose db is scaled to zero ${'. '.repeat(1900)}`;
  await say(`get pods ${'x'.repeat(1000)}`);
  database.pragma(`max_page_count = ${database.pragma('page_count', { simple: true })}`);
  expect(await say(answer)).toContain('The database could not store that: the disk is full');
  expect(logged.splice(0)).toHaveLength(1);
  database.pragma('max_page_count = 100000');
  expect(await say(answer)).toContain('Correct!');
  expect(query("SELECT verdict, (SELECT count(*) FROM scores) AS scores FROM actions WHERE kind = 'guess'")).toEqual([
    { verdict: 'right', scores: 1 },
  ]);
});

test('a round with no answer times out with a debrief', async () => {
  const { say, clock, posted, query } = await paged();
  clock.advance(30 * 60 - 1);
  expect(await say('status')).toContain('1s left');
  clock.advance(1);
  await expect.poll(() => posted.at(-1)).toMatch(/Debrief: db-down.*Time ran out/s);
  expect(query('SELECT outcome FROM rounds')).toEqual([{ outcome: 'timed-out' }]);
  expect(await say('diagnose db-down db')).toContain('No round is running');
});

test.each([
  ['giveup', 'gave-up'],
  ['/drill give up', 'gave-up'],
  ['ABORT', 'aborted'],
])('%s ends the round with no score', async (line, outcome) => {
  const { say, query } = await paged();
  expect(await say(line)).toContain('Nothing was scored');
  expect(query('SELECT outcome, (SELECT count(*) FROM scores) AS scores FROM rounds')).toEqual([
    { outcome, scores: 0 },
  ]);
});

test('of two right answers at once, one scores', async () => {
  const { say, query } = await paged();
  const replies = await Promise.all([say('diagnose db-down db'), say('diagnose db-down db', BOB)]);
  expect(replies).toEqual([expect.stringContaining('Correct!'), expect.stringContaining('No round is running')]);
  expect(query('SELECT player FROM scores')).toEqual([{ player: 'alice' }]);
});

test('of two starts at once, one pages', async () => {
  const { say, posted } = testGame();
  expect(await Promise.all([say('start'), say('start', BOB)])).toEqual([
    expect.stringContaining('DRILL'),
    expect.stringContaining('already running'),
  ]);
  expect(posted).toHaveLength(1);
});

test('where there are admins, only they end the rounds of others', async () => {
  const { say } = await paged('db-down', { admins: ['lead'] });
  expect(await say('abort', BOB)).toContain('Only alice');
  expect(await say('abort', { as: 'lead' })).toContain('aborted');
});

test('there are three hints, and asking for a fourth costs nothing', async () => {
  const { say } = await paged();
  for (const number of [1, 2, 3]) expect(await say('hint')).toContain(`Hint ${number} of 3`);
  expect(await say('hint')).toContain('no more hints');
  expect(await say('diagnose db-down db')).toContain('0.51 (3 hints)');
});

test('mistakes get an explanation and lose no round', async () => {
  const { say } = await paged();
  expect(await say('/drill hnit')).toContain('Did you mean "hint"?');
  expect(await say('/kdescribe pod db-9')).toContain('pods "db-9" not found');
  expect(await say('scale sts/db --replicas=1')).toContain('This is a recording, so there is nothing to change');
  expect(await say('restore sts/db')).toContain('This is a recording, so there is nothing to change');
  expect(await say(`diagnose ${'x'.repeat(5000)}`)).toContain('too long');
  expect(await say('status')).toContain('0 hints and 0 wrong guesses');
});

test('nothing said during a round names its drill, topic or title', async () => {
  // A real topic can be an everyday word: every page speaks of traffic.
  const topic = 'hidden-topic';
  const { say, posted } = testGame({ drills: drills.map((drill) => ({ ...drill, topic })) });
  await say('start');
  const said = [
    ...posted,
    await say('status'),
    await say('stats'),
    await say('leaderboard'),
    await say('dispute list'),
  ].join('\n');
  expect(drills.filter(({ id, title }) => said.includes(id) || said.includes(title))).toEqual([]);
  expect(said).toContain('This is a drill');
  expect(said.toLowerCase()).not.toContain(topic);
  expect(await say('stats')).toContain('not finished a round');
});

test('a channel sees every drill before any repeats', async () => {
  const { say, clock, query } = testGame();
  for (const _ of drills) {
    await say('start');
    await say('giveup');
    clock.advance(60);
  }
  expect(query('SELECT DISTINCT drill FROM rounds')).toHaveLength(drills.length);
});

test('a topic and a difficulty narrow the draw', async () => {
  const { query } = await paged('Probes HARD');
  expect(query('SELECT topic, difficulty FROM rounds')).toEqual([{ topic: 'probes', difficulty: 'hard' }]);
});
