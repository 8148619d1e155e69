import { DateTime } from 'luxon';
import { BUILT_IN_NAME } from '../app/built-in.ts';
import { DAY, MINUTE } from '../common/clock.ts';
import { hasCode, KubedrillError, messageOf } from '../common/errors.ts';
import type { Game } from '../game/game.ts';
import { logUndelivered } from '../game/notifier.ts';
import type { Mention } from '../reply/reply.ts';
import type { Schedule } from '../store/schedules.ts';
import type { Log } from '../telemetry/log.ts';
import { advance, type CalendarServices, comingWindows, gameDayKey } from './calendar.ts';
import type { AnnounceSchedule, ScheduleEvent } from './events.ts';
import { nextTurn, type OnCallServices, whomToPage } from './on-call.ts';

const RETRY_MS = MINUTE;
const MAX_VOID_ROUNDS = 3;
const DIGEST_HOUR = 9;

/** The result of a post. `later` is a temporary failure. */
type Delivery = 'delivered' | 'later' | 'refused';

export interface SchedulerServices extends CalendarServices, OnCallServices {
  game: Game;
  announce: AnnounceSchedule;
  serves(channel: string): boolean;
  /** They are told when a game day cannot post in its channel, if the schedule's creator cannot be told. */
  admins?: string[];
  log: Log;
}

/**
 * Starts the game days that are due. The state is in the database: a game day is done when a round with its
 * key has been paged. So a restart cannot lose it or repeat it.
 */
export class Scheduler {
  readonly #services: SchedulerServices;
  readonly #running = new Set<string>();
  readonly #delays = new Map<string, { reason: string; retryAt: number; isReported: boolean }>();

  constructor(services: SchedulerServices) {
    this.#services = services;
  }

  /** Handles every schedule that is due, in parallel. It never rejects, and may be called again while it runs. */
  async tick(): Promise<void> {
    const { store, clock, serves } = this.#services;
    const due = store.schedules
      .all()
      .filter(({ channel, next }) => serves(channel) && next && next.dueAt <= clock.now());
    await Promise.all(
      due.map((schedule) => this.#unlessRunning(`schedule ${schedule.id}`, () => this.#startOrSkip(schedule))),
    );
  }

  /** Sends the digest each Monday morning, to the channels that played in the week before. */
  async sendDigests(): Promise<void> {
    const { store, clock, serves } = this.#services;
    const schedules = store.schedules.all();
    const sending = store.history
      .activeChannels(clock.now() - 14 * DAY)
      .filter(serves)
      .map((channel) => {
        const zone = schedules.find((schedule) => schedule.channel === channel)?.plan.zone ?? 'UTC';
        const monday = DateTime.fromMillis(clock.now(), { zone }).startOf('week').set({ hour: DIGEST_HOUR });
        const until = (monday.toMillis() <= clock.now() ? monday : monday.minus({ weeks: 1 })).toMillis();
        return this.#unlessRunning(`digest ${channel}`, async () => {
          if (!store.digests.isDue(channel, until - DAY)) return;
          const played = store.history
            .inChannel(channel, { since: until - 7 * DAY })
            .some(({ pagedAt }) => pagedAt < until);
          if (!played || (await this.#tell(channel, { kind: 'digest', until })) !== 'later')
            store.digests.markSent(channel, until);
        });
      });
    await Promise.all(sending);
  }

  async #unlessRunning(task: string, work: () => Promise<void>): Promise<void> {
    if (this.#running.has(task)) return;
    this.#running.add(task);
    await work().catch((error: unknown) => this.#services.log.error('scheduled work failed', error, { task }));
    this.#running.delete(task);
  }

  async #startOrSkip(schedule: Schedule): Promise<void> {
    const { store, clock } = this.#services;
    const opensAt = schedule.next?.opensAt ?? 0;
    const key = gameDayKey(schedule.id, opensAt);
    if (this.#moveOnIfPlayed(schedule.id, opensAt)) return;

    const windows = comingWindows(schedule, clock.now());
    const voided = store.history.attempts(key);
    const delay = this.#delays.get(key);
    if (windows.length === 0 || voided.length >= MAX_VOID_ROUNDS) {
      this.#delays.delete(key);
      const reason = delay?.reason ?? voided.at(-1)?.remark ?? 'The bot was not running.';
      const moved = advance(schedule, opensAt + 1, this.#services);
      const skipped = { schedule: moved, opensAt, reason };
      const delivery = await this.#retryDelivery(() => this.#tell(schedule.channel, { kind: 'skipped', ...skipped }));
      if (delivery !== 'delivered') await this.#tellOwner({ kind: 'undeliverable', ...skipped, isSkipped: true });
    } else if (windows.some((window) => window.opensAt <= clock.now()) && (delay?.retryAt ?? 0) <= clock.now()) {
      await this.#start(schedule, key);
      this.#moveOnIfPlayed(schedule.id, opensAt);
    }
  }

  async #start(schedule: Schedule, key: string): Promise<void> {
    const { game, directory, clock, log } = this.#services;
    const { channel, plan, next } = schedule;
    let isUndeliverable = false;
    try {
      if ((await game.currentRound(channel)) !== 'idle')
        throw new KubedrillError('refused', 'Another round was running in this channel.');
      // Asked first, so that no fault is injected for a page that nobody would get.
      const obstacle = await directory.whyCannotPost?.(channel);
      isUndeliverable = !!obstacle;
      if (obstacle) throw new KubedrillError('service', obstacle);
      const onCall = await this.#whomToPage(schedule);
      // A real incident may have begun meanwhile. PagerDuty's errors say nothing about the channel.
      const checkAgain = (): Promise<unknown> =>
        whomToPage(schedule, this.#services).catch((cause: unknown) => {
          throw new KubedrillError('refused', messageOf(cause), { cause });
        });
      const { wish, app = BUILT_IN_NAME } = plan;
      await game.start(channel, { gameDay: key, onCall, checkAgain }, wish, app).catch((error: unknown) => {
        isUndeliverable = hasCode(error, 'service');
        throw error;
      });
    } catch (error) {
      const reason = messageOf(error);
      if (error instanceof KubedrillError)
        log.info('a game day has to wait', { schedule: schedule.id, code: error.code });
      else log.error('a game day has to wait', error, { schedule: schedule.id });
      const report = {
        kind: 'undeliverable' as const,
        schedule,
        opensAt: next?.opensAt ?? 0,
        reason,
        isSkipped: false,
      };
      const isReported = this.#delays.get(key)?.isReported || (isUndeliverable && (await this.#tellOwner(report)));
      this.#delays.set(key, { reason, retryAt: clock.now() + RETRY_MS, isReported });
    }
  }

  /** Finds whom to page. If someone is skipped, the new turn is stored, so that the next person is not paged twice. */
  async #whomToPage(schedule: Schedule): Promise<Mention[]> {
    const { store, directory } = this.#services;
    const turn = await nextTurn(schedule, directory);
    if (turn === undefined) return [];
    const current = turn !== schedule.turn && store.schedules.all().find(({ id }) => id === schedule.id);
    if (current) store.schedules.save({ ...current, turn });
    return whomToPage({ ...schedule, turn }, this.#services);
  }

  /** Moves to the next game day if this one was played. It reads the schedule again, as someone may have changed it meanwhile. */
  #moveOnIfPlayed(id: number, opensAt: number): boolean {
    const { store } = this.#services;
    const key = gameDayKey(id, opensAt);
    const played = store.history
      .attempts(key)
      .find(({ pagedAt, outcome }) => pagedAt !== null || outcome === 'aborted');
    const schedule = store.schedules.all().find((each) => each.id === id);
    if (!played || schedule?.next?.opensAt !== opensAt) return false;
    this.#delays.delete(key);
    advance({ ...schedule, turn: schedule.turn + 1 }, Math.max(opensAt, played.pagedAt ?? 0) + 1, this.#services);
    return true;
  }

  async #retryDelivery(attempt: () => Promise<Delivery>): Promise<Delivery> {
    for (let tries = 1; ; tries += 1) {
      const delivery = await attempt();
      if (delivery !== 'later' || tries === 10) return delivery;
      await this.#services.clock.sleep(RETRY_MS);
    }
  }

  /** Tries the creator, then the admins, then the rotation, until one gets the message. Returns whether anyone did. */
  async #tellOwner(event: ScheduleEvent & { kind: 'undeliverable' }): Promise<boolean> {
    const { admins = [], directory, log } = this.#services;
    const { id, createdBy, plan } = event.schedule;
    const rotation = plan.onCall && 'rotation' in plan.onCall ? plan.onCall.rotation.map((player) => player.id) : [];
    for (const person of new Set([createdBy ?? [], admins, rotation].flat())) {
      if (!(await directory.isGone?.(person)) && (await this.#tell(person, event)) === 'delivered') return true;
    }
    log.warn('a game day cannot reach its channel, and nobody could be told', { schedule: id, cause: event.reason });
    return false;
  }

  async #tell(channel: string, event: ScheduleEvent): Promise<Delivery> {
    try {
      await this.#services.announce(channel, event);
      return 'delivered';
    } catch (error) {
      logUndelivered(this.#services.log, error, { channel, event: event.kind });
      return hasCode(error, 'unreachable') ? 'later' : 'refused';
    }
  }
}
