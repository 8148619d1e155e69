import { type Clock, DAY, MINUTE } from '../common/clock.ts';
import { hasCode, KubedrillError, messageOf } from '../common/errors.ts';
import type { RoundStore, UnannouncedRound } from '../store/rounds.ts';
import type { Log, LogFields } from '../telemetry/log.ts';
import type { Announce, GameEvent } from './events.ts';

const PAGE_PATIENCE_MS = 10 * MINUTE;
const LONGEST_PAUSE_MS = 30_000;

/** An error that kubedrill did not expect keeps its stack. */
export function logUndelivered(log: Log, error: unknown, fields: LogFields): void {
  if (error instanceof KubedrillError) log.warn('could not reach the channel', { ...fields, cause: messageOf(error) });
  else log.error('could not reach the channel', error, fields);
}

/** Gets the game's events to their channels: a page or a debrief late, rather than never. */
export class Notifier {
  readonly #announce: Announce;
  readonly #services: { store: RoundStore; clock: Clock; log: Log };
  readonly #underWay = new Set<number>();

  constructor(announce: Announce, services: { store: RoundStore; clock: Clock; log: Log }) {
    this.#announce = announce;
    this.#services = services;
  }

  /** One try, which rejects if it fails. */
  async deliver(channel: string, event: GameEvent): Promise<void> {
    return this.#announce(channel, event);
  }

  /** One try, for what is soon out of date. Never rejects. */
  async mention(channel: string, event: GameEvent): Promise<void> {
    await this.deliver(channel, event).catch((error: unknown) => this.#warn(channel, event, error));
  }

  /** Repeats an attempt at a delivery for as long as its failure may pass. */
  async persist<T>(attempt: () => Promise<T>, signal: AbortSignal): Promise<T> {
    const { clock } = this.#services;
    const deadline = clock.now() + PAGE_PATIENCE_MS;
    for (let pause = 1000; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
      try {
        return await attempt();
      } catch (error) {
        if (!hasCode(error, 'unreachable') || clock.now() >= deadline) throw error;
        await clock.sleep(pause, signal);
      }
    }
  }

  /** Tells how a round ended. The database remembers if that fails, so it can be tried again even after a crash. */
  async announceEnd({ id, channel, endedAt, remark }: UnannouncedRound, confirms = false): Promise<void> {
    const { store, clock, log } = this.#services;
    if (this.#underWay.has(id)) return;
    this.#underWay.add(id);
    try {
      const round = store.load(id);
      const event: GameEvent = round ? { kind: 'ended', round, confirms } : { kind: 'voided', reason: remark ?? '' };
      const worthRetrying = await this.deliver(channel, event).then(
        () => false,
        (error: unknown) => {
          this.#warn(channel, event, error);
          return hasCode(error, 'unreachable') && clock.now() - (endedAt ?? 0) < DAY;
        },
      );
      if (!worthRetrying) store.markAnnounced(id);
    } catch (error) {
      if (!hasCode(error, 'storage')) throw error;
      // The stored debrief is damaged, so another try would fail in the same way.
      log.error('a stored value is damaged', error, { round: id });
      store.markAnnounced(id);
    } finally {
      this.#underWay.delete(id);
    }
  }

  #warn(channel: string, { kind }: GameEvent, error: unknown): void {
    logUndelivered(this.#services.log, error, { channel, event: kind });
  }
}
