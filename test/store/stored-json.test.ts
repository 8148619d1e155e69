import { copyFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { chartOf } from '../../src/game/debrief.ts';
import { openDatabase } from '../../src/store/database.ts';
import { storeOn } from '../../src/store/store.ts';
import { jsonLog } from '../../src/telemetry/log.ts';
import { testGame } from '../support/game.ts';
import { storeRound } from '../support/past-rounds.ts';
import { scratchFolder } from '../support/program.ts';

/** Opens a copy of a database that the first release wrote. It has two rounds and one schedule. */
function releasedDatabase() {
  const file = `${scratchFolder()}/old.db`;
  copyFileSync('test/store/schemas/1.sqlite', file);
  const database = openDatabase(file);
  onTestFinished(() => void database.close());
  const errors = [];
  const log = jsonLog((line) => errors.push(JSON.parse(line).error));
  const column = (sql) => database.prepare(sql).pluck().all();
  return { database, store: storeOn(database, log), errors, column };
}

const plan = { timing: { days: [2], from: 600, onceAWeek: false }, zone: 'UTC', wish: [], skip: [] };
const addPlan = (database, json) =>
  database.prepare("INSERT INTO schedules (channel, plan) VALUES ('C1', ?)").run(json);

test('every JSON value of the first release is read as it was stored', () => {
  const { store, errors, column } = releasedDatabase();
  const stored = (sql) => column(sql).map((json) => JSON.parse(json));
  const rounds = [1, 2].map((id) => store.rounds.load(id));
  expect(rounds.map(({ lesson }) => lesson)).toEqual(stored('SELECT lesson FROM debriefs'));
  expect(rounds.map(({ traffic }) => traffic)).toEqual(stored('SELECT traffic FROM debriefs'));
  expect(rounds[0].traffic.samples.length).toBeGreaterThan(0);
  expect(store.schedules.all()).toHaveLength(1);
  expect(store.schedules.all().map((schedule) => schedule.plan)).toEqual(stored('SELECT plan FROM schedules'));
  expect(errors).toEqual([]);
});

test.each([
  {},
  { timing: { days: [6, 7], from: 1320, until: 0, onceAWeek: true } },
  { timing: { cron: '0 10 * * tue#2' } },
  { onCall: { rotation: [{ id: 'U1', name: 'alice' }] } },
  { onCall: { group: { id: 'S1', handle: 'oncall' } } },
  { onCall: { pagerDuty: 'PABC123' } },
  { wish: ['easy', 'recording'], skip: [['2030-12-24', '2031-01-02']] },
  { unknown: 1, timing: { cron: '0 10 * * 2', unknown: [2] } },
])('a plan with %j is read and saved again unchanged', (fields) => {
  const { database, store, column } = releasedDatabase();
  const json = JSON.stringify({ ...plan, ...fields });
  addPlan(database, json);
  const [schedule] = store.schedules.inChannel('C1');
  expect(schedule.plan).toStrictEqual({ ...plan, ...fields });
  store.schedules.save(schedule);
  expect(column('SELECT plan FROM schedules WHERE id = 2')).toEqual([json]);
});

test.each([
  ['{"timing":', 'it is not valid JSON'],
  ['null', 'it is not a JSON object'],
  [JSON.stringify({ ...plan, zone: undefined }), '"zone" is missing or invalid'],
  [JSON.stringify({ ...plan, timing: { days: 'tue' } }), '"timing" is missing or invalid'],
  [JSON.stringify({ ...plan, skip: [['2030-12-24', 5]] }), '"skip.0.1" is missing or invalid'],
])('the damaged plan %s is left out, logged once and kept', (json, problem) => {
  const { database, store, errors, column } = releasedDatabase();
  addPlan(database, json);
  store.schedules.all();
  expect(store.schedules.all().map(({ id }) => id)).toEqual([1]);
  expect(errors).toEqual([expect.stringContaining(`Schedule 2 is damaged in the database: ${problem}.`)]);
  expect(store.schedules.damaged()).toMatchObject([{ id: 2, channel: 'C1' }]);
  expect(column('SELECT plan FROM schedules WHERE id = 2')).toEqual([json]);
});

test('a damaged schedule does not stop another game day', async () => {
  const { database, store, clock, scheduler, say, posted } = testGame();
  addPlan(database, '{');
  await say('schedule tue 10:00 UTC', { channel: 'C2' });
  clock.set(store.schedules.inChannel('C2')[0].next.dueAt);
  await scheduler.tick();
  expect(posted).toEqual([expect.stringContaining('DRILL:')]);
});

test('a chart with an unknown latency and no injection time is not damaged', () => {
  const { store, errors } = releasedDatabase();
  const samples = [{ checkouts: 1, failed: 1, milliseconds: Number.NaN }];
  store.rounds.saveTraffic(1, { from: 0, stepMs: 2000, samples, injectedAt: undefined });
  expect(chartOf(store.rounds.load(1)).panels.map(({ title }) => title)).toEqual(['Request error rate']);
  expect(errors).toEqual([]);
});

test('a damaged chart does not lose the debrief', () => {
  const { database, store, errors } = releasedDatabase();
  const before = store.rounds.load(1);
  database.exec("UPDATE debriefs SET traffic = json_set(traffic, '$.samples[0].failed', 'x') WHERE round = 1");
  expect(store.rounds.load(1)).toEqual({ ...before, traffic: undefined });
  expect(errors).toEqual([expect.stringMatching(/^The chart of round 1 is damaged.*"samples\.0\.failed"/)]);
});

test('a damaged debrief names its round, and the other rounds and the points stay', async () => {
  const { database, store, clock, game, say, posted, logged } = testGame();
  for (const seconds of [60, 90]) storeRound(store, { at: clock.now() - 100_000, seconds });
  database.exec("UPDATE debriefs SET lesson = json_remove(lesson, '$.title') WHERE round = 1");
  expect(await say('debrief 1')).toContain('The debrief of round 1 is damaged in the database: "title" is missing');
  expect(await say('leaderboard')).toContain('2 of 2 solved');

  // As after a crash: no round was announced, and the damaged one had not ended.
  database.exec('UPDATE rounds SET told = 0; UPDATE rounds SET ended_at = NULL WHERE id = 1');
  await game.catchUp(() => true);
  await game.catchUp(() => true);
  expect(posted).toEqual([expect.stringContaining('debrief 2 markdown')]);
  expect(logged.splice(0)).toMatchObject([{ level: 'error', message: 'a stored value is damaged', round: 1 }]);
});
