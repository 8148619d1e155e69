import { DateTime } from 'luxon';
import { DAY, HOUR, MINUTE } from '../common/clock.ts';
import type { Random } from '../common/random.ts';
import type { SchedulePlan, Timing } from '../store/schedules.ts';
import { cronTimes } from './cron.ts';

/** How late a game day with a single time may still start. */
const GRACE_MS = 30 * MINUTE;
const HORIZON_MS = 5 * 366 * DAY;

export interface Window {
  opensAt: number;
  closesAt: number;
}

/** When one scheduled round may start. It has several windows only for "once a week" on several days. */
export interface GameDay {
  /** Identifies the game day. It stays the same if its first days are skipped. */
  opensAt: number;
  windows: Window[];
}

type Weekly = Exclude<Timing, { cron: string }>;

export function isSecret(timing: Timing): boolean {
  return 'until' in timing;
}

/**
 * The moment at which the zone's clocks show this time, for weekly and cron schedules. A time that the clocks
 * jump over moves forward with them, and one that comes twice is used the first time.
 */
function timestampOf(wallTime: DateTime, zone: string): number {
  const readings = DateTime.fromObject(wallTime.toObject(), { zone }).getPossibleOffsets();
  return Math.min(...readings.map((reading) => reading.toMillis()));
}

/** What the zone's clocks show, held in UTC, where no day is short or lacks a midnight. */
function wallTimeOf(moment: number, zone: string): DateTime {
  return DateTime.fromMillis(moment, { zone }).setZone('utc', { keepLocalTime: true });
}

export function singleTime(opensAt: number): Window {
  return { opensAt, closesAt: opensAt + GRACE_MS };
}

function windowOn(day: DateTime, { from, until }: Weekly, zone: string): Window {
  const opensAt = timestampOf(day.plus({ minutes: from }), zone);
  if (until === undefined) return singleTime(opensAt);
  const closesAt = timestampOf(day.plus({ days: until > from ? 0 : 1, minutes: until }), zone);
  return { opensAt, closesAt: closesAt > opensAt ? closesAt : opensAt + (until - from) * MINUTE };
}

function* weekly(timing: Weekly, zone: string, from: number): Generator<Window[]> {
  const [firstDay = 1] = timing.days;
  const offsets = timing.days.map((day) => (day - firstDay + 7) % 7).sort();
  const today = wallTimeOf(from, zone).startOf('day');
  for (let week = today.minus({ days: 7 + ((today.weekday - firstDay + 7) % 7) }); ; week = week.plus({ weeks: 1 })) {
    const windows = offsets.map((days) => windowOn(week.plus({ days }), timing, zone));
    yield* timing.onceAWeek ? [windows] : windows.map((window) => [window]);
  }
}

function* byCron(cron: string, zone: string, from: number, isSkipped: (day: DateTime) => boolean): Generator<Window[]> {
  // It starts early, since a time that the clocks jumped over may have moved to after `from`.
  for (const time of cronTimes(cron, wallTimeOf(from - 3 * HOUR, zone), isSkipped)) {
    yield [singleTime(timestampOf(time, zone))];
  }
}

/** The first game day that opens at or after `notBefore`, and still has a window at `now`. */
export function nextGameDay({ timing, zone, skip }: SchedulePlan, now: number, notBefore = 0): GameDay | undefined {
  const from = Math.max(now, notBefore);
  const isSkipped = (day: DateTime): boolean => {
    const date = day.toISODate() ?? '';
    return skip.some(([first, last]) => first <= date && date <= last);
  };
  for (const all of 'cron' in timing ? byCron(timing.cron, zone, from, isSkipped) : weekly(timing, zone, from)) {
    const opensAt = all[0]?.opensAt ?? 0;
    if (opensAt > from + HORIZON_MS) break;
    const windows = all.filter((window) => window.closesAt > now && !isSkipped(wallTimeOf(window.opensAt, zone)));
    if (opensAt >= notBefore && windows.length > 0) return { opensAt, windows };
  }
  return undefined;
}

/** Picks a time in what is left of one window. It avoids the last minutes, so that the page is still inside the window. */
export function randomStartTime({ windows }: GameDay, timing: Timing, now: number, random: Random): number {
  const { opensAt = now, closesAt = now } = windows[Math.floor(random() * windows.length)] ?? {};
  const earliest = Math.max(opensAt, now);
  const margin = Math.min(5 * MINUTE, (closesAt - earliest) / 2);
  return isSecret(timing) ? Math.floor(earliest + random() * (closesAt - margin - earliest)) : earliest;
}
