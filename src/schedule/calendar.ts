import type { Clock } from '../common/clock.ts';
import type { Random } from '../common/random.ts';
import type { Schedule } from '../store/schedules.ts';
import type { Store } from '../store/store.ts';
import { isSecret, nextGameDay, randomStartTime, singleTime, type Window } from './game-days.ts';

export interface CalendarServices {
  store: Store;
  clock: Clock;
  random: Random;
}

type Draft = Omit<Schedule, 'id' | 'next'> & { id?: number };

export function gameDayKey(schedule: number | undefined, opensAt: number): string {
  return `${schedule}@${opensAt}`;
}

/** Saves a schedule with its first game day from `notBefore` on. */
export function advance(schedule: Draft, notBefore: number, { store, clock, random }: CalendarServices): Schedule {
  const { id, plan, paused } = schedule;
  const now = clock.now();
  let gameDay = paused ? undefined : nextGameDay(plan, now, notBefore);
  while (gameDay && store.history.attempts(gameDayKey(id, gameDay.opensAt)).some(({ pagedAt }) => pagedAt !== null)) {
    gameDay = nextGameDay(plan, now, gameDay.opensAt + 1);
  }
  const next = gameDay && { opensAt: gameDay.opensAt, dueAt: randomStartTime(gameDay, plan.timing, now, random) };
  return store.durably(() => store.schedules.save({ ...schedule, next }));
}

/** Saves a new or changed schedule. A window that is open now counts; a single time that has passed does not. */
export function replan(schedule: Draft, services: CalendarServices): Schedule {
  return advance(schedule, isSecret(schedule.plan.timing) ? 0 : services.clock.now(), services);
}

/** The next game day's windows that have not closed. They may be shown; only the start time is secret. */
export function comingWindows({ plan, next }: Schedule, now: number): Window[] {
  // The stored time stands, even if an earlier release read the expression differently.
  if (next && 'cron' in plan.timing) return [singleTime(next.opensAt)].filter(({ closesAt }) => closesAt > now);
  const gameDay = next && nextGameDay(plan, now, next.opensAt);
  return gameDay && gameDay.opensAt === next?.opensAt ? gameDay.windows : [];
}
