import { DateTime } from 'luxon';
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
const MOST_VOID_ROUNDS = 3;
const DIGEST_HOUR = 9;

/** `later` is a failure that is worth another try. */
type Delivery = 'told' | 'later' | 'refused';

export interface SchedulerServices extends CalendarServices, OnCallServices {
  game: Game;
  announce: AnnounceSchedule;
  serves(channel: string): boolean;
  /** They hear of a game day that cannot reach its channel, if its creator cannot be told. */
  admins?: string[];
  log: Log;
}

/**
 * Starts the game days that are due. All that matters is in the database: a game day is done when a round with its
 * key has been paged, so no restart can lose it or repeat it.
 */
export class Scheduler {
  readonly #services: SchedulerServices;
  readonly #underWay = new Set<string>();
  readonly #obstacles = new Map<string, { reason: string; retryAt: number; isReported: boolean }>();

  constructor(services: SchedulerServices) {
    this.#services = services;
  }

  /** May be called again while it runs. No schedule waits for another, and it never rejects. */
  async tick(): Promise<void> {
    const { store, clock, serves } = this.#services;
    const due = store.schedules
      .all()
      .filter(({ channel, next }) => serves(channel) && next && next.dueAt <= clock.now());
    await Promise.all(due.map((schedule) => this.#alone(`schedule ${schedule.id}`, () => this.#attend(schedule))));
  }

  /** Each Monday morning, to the channels that played in the week before. */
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
        return this.#alone(`digest ${channel}`, async () => {
          if (!store.digests.isOwed(channel, until - DAY)) return;
          const played = store.history
            .inChannel(channel, { since: until - 7 * DAY })
            .some(({ pagedAt }) => pagedAt < until);
          if (!played || (await this.#tell(channel, { kind: 'digest', until })) !== 'later')
            store.digests.markSent(channel, until);
        });
      });
    await Promise.all(sending);
  }

  async #alone(task: string, work: () => Promise<void>): Promise<void> {
    if (this.#underWay.has(task)) return;
    this.#underWay.add(task);
    await work().catch((error: unknown) => this.#services.log.error('scheduled work failed', error, { task }));
    this.#underWay.delete(task);
  }

  async #attend(schedule: Schedule): Promise<void> {
    const { store, clock } = this.#services;
    const opensAt = schedule.next?.opensAt ?? 0;
    const key = gameDayKey(schedule.id, opensAt);
    if (this.#moveOnIfPlayed(schedule.id, opensAt)) return;

    const windows = comingWindows(schedule, clock.now());
    const voided = store.history.attempts(key);
    const obstacle = this.#obstacles.get(key);
    if (windows.length === 0 || voided.length >= MOST_VOID_ROUNDS) {
      this.#obstacles.delete(key);
      const reason = obstacle?.reason ?? voided.at(-1)?.remark ?? 'The bot was not running.';
      const moved = advance(schedule, opensAt + 1, this.#services);
      const skipped = { schedule: moved, opensAt, reason };
      const told = await this.#persistWith(() => this.#tell(schedule.channel, { kind: 'skipped', ...skipped }));
      if (told !== 'told') await this.#tellOwner({ kind: 'undeliverable', ...skipped, isSkipped: true });
    } else if (windows.some((window) => window.opensAt <= clock.now()) && (obstacle?.retryAt ?? 0) <= clock.now()) {
      await this.#start(schedule, key);
      this.#moveOnIfPlayed(schedule.id, opensAt);
    }
  }

  async #start(schedule: Schedule, key: string): Promise<void> {
    const { game, directory, clock, log } = this.#services;
    const { channel, plan, next } = schedule;
    let isUndeliverable = false;
    try {
      if ((await game.look(channel)) !== 'idle')
        throw new KubedrillError('refused', 'Another round was on in this channel.');
      // Asked first, so that no fault is injected for a page that nobody would get.
      const obstacle = await directory.obstacleIn?.(channel);
      isUndeliverable = !!obstacle;
      if (obstacle) throw new KubedrillError('service', obstacle);
      await game
        .start(channel, { gameDay: key, onCall: await this.#whomToPage(schedule) }, plan.wish)
        .catch((error: unknown) => {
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
      const isReported = this.#obstacles.get(key)?.isReported || (isUndeliverable && (await this.#tellOwner(report)));
      this.#obstacles.set(key, { reason, retryAt: clock.now() + RETRY_MS, isReported });
    }
  }

  /** A turn that passes on is stored, so that whoever takes it is not paged the next time too. */
  async #whomToPage(schedule: Schedule): Promise<Mention[]> {
    const { store, directory } = this.#services;
    const turn = await nextTurn(schedule, directory);
    if (turn === undefined) return [];
    const current = turn !== schedule.turn && store.schedules.all().find(({ id }) => id === schedule.id);
    if (current) store.schedules.save({ ...current, turn });
    return whomToPage({ ...schedule, turn }, this.#services);
  }

  /** It reads the schedule afresh, since someone may have changed it while the round was being prepared. */
  #moveOnIfPlayed(id: number, opensAt: number): boolean {
    const { store } = this.#services;
    const key = gameDayKey(id, opensAt);
    const played = store.history
      .attempts(key)
      .find(({ pagedAt, outcome }) => pagedAt !== null || outcome === 'aborted');
    const schedule = store.schedules.all().find((each) => each.id === id);
    if (!played || schedule?.next?.opensAt !== opensAt) return false;
    this.#obstacles.delete(key);
    advance({ ...schedule, turn: schedule.turn + 1 }, Math.max(opensAt, played.pagedAt ?? 0) + 1, this.#services);
    return true;
  }

  async #persistWith(attempt: () => Promise<Delivery>): Promise<Delivery> {
    for (let tries = 1; ; tries += 1) {
      const delivery = await attempt();
      if (delivery !== 'later' || tries === 10) return delivery;
      await this.#services.clock.sleep(RETRY_MS);
    }
  }

  /** Tells the first who can be told, of the creator, the admins and the rotation. Returns whether anyone was. */
  async #tellOwner(event: ScheduleEvent & { kind: 'undeliverable' }): Promise<boolean> {
    const { admins = [], directory, log } = this.#services;
    const { id, createdBy, plan } = event.schedule;
    const rotation = plan.onCall && 'rotation' in plan.onCall ? plan.onCall.rotation.map((player) => player.id) : [];
    for (const person of new Set([createdBy ?? [], admins, rotation].flat())) {
      if (!(await directory.isGone?.(person)) && (await this.#tell(person, event)) === 'told') return true;
    }
    log.warn('a game day cannot reach its channel, and nobody could be told', { schedule: id, cause: event.reason });
    return false;
  }

  async #tell(channel: string, event: ScheduleEvent): Promise<Delivery> {
    try {
      await this.#services.announce(channel, event);
      return 'told';
    } catch (error) {
      logUndelivered(this.#services.log, error, { channel, event: event.kind });
      return hasCode(error, 'unreachable') ? 'later' : 'refused';
    }
  }
}
