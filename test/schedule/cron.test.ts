import { expect, test } from 'vitest';
import { nextGameDay } from '../../src/schedule/game-days.ts';
import { manualClock } from '../support/clock.ts';
import { testGame } from '../support/game.ts';

function firstTimes(timing, zone, from, count) {
  const times = [];
  for (let after = Date.parse(from); times.length < count; after = times.at(-1) + 1) {
    times.push(nextGameDay({ timing, zone, skip: [] }, after, after).opensAt);
  }
  return times.map((time) => new Date(time).toISOString().slice(5, 16));
}

test.each([
  ['Europe/Berlin', '2030-03-30', '2030-10-26'],
  ['America/Santiago', '2030-09-07', '2030-04-06'],
  ['America/Havana', '2030-03-09', '2030-11-02'],
  ['Australia/Lord_Howe', '2030-10-04', '2030-04-05'],
  ['Antarctica/Troll', '2030-03-30', '2030-10-26'],
])('cron and words give the same times when the clocks change in %s', (zone, ...eves) => {
  for (const eve of eves) {
    for (const from of [0, 30, 60, 105, 120, 135, 150, 180, 1410]) {
      const cron = `${from % 60} ${Math.floor(from / 60)} * * *`;
      const words = { days: [1, 2, 3, 4, 5, 6, 7], from, onceAWeek: false };
      expect(firstTimes({ cron }, zone, eve, 3), cron).toEqual(firstTimes(words, zone, eve, 3));
    }
  }
});

test.each([
  ['comes twice', '2030-10-26T23:00Z', ['10-26T23:30', '10-27T00:30', '10-27T02:30']],
  ['does not exist', '2030-03-31T00:00Z', ['03-31T00:30', '03-31T01:30', '03-31T02:30']],
])('an hourly cron has one game day in an hour that %s', (_, from, expected) => {
  expect(firstTimes({ cron: '30 * * * *' }, 'Europe/Berlin', from, 3)).toEqual(expected);
});

test('H is the same minute every week', () => {
  const times = firstTimes({ cron: 'H 10 * * 2' }, 'UTC', '2030-01-07', 3);
  expect(times).toEqual(['01-08', '01-15', '01-22'].map((day) => `${day}T10:${times[0].slice(-2)}`));
});

test.each(['10:00', '10:59'])('a schedule with H that was stored as due at %s is played then', async (time) => {
  const { store, scheduler, clock, posted } = testGame({ clock: manualClock('2030-01-07T06:00Z') });
  const dueAt = Date.parse(`2030-01-08T${time}Z`);
  const plan = { timing: { cron: 'H 10 * * 2' }, zone: 'UTC', wish: [], skip: [] };
  store.schedules.save({ channel: 'C1', plan, paused: false, turn: 0, next: { opensAt: dueAt, dueAt } });
  clock.set(dueAt);
  await scheduler.tick();
  expect(posted).toEqual([expect.stringContaining('DRILL')]);
});
