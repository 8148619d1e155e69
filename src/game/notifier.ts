import { type Clock, DAY, MINUTE } from '../common/clock.ts';
import { hasCode, KubedrillError, messageOf } from '../common/errors.ts';
import type { RoundStore, UnannouncedRound } from '../store/rounds.ts';
import type { Log, LogFields } from '../telemetry/log.ts';
import type { Announce, GameEvent } from './events.ts';

const RETRY_TIMEOUT_MS = 10 * MINUTE;
const MAX_BACKOFF_MS = 30_000;

/** Logs a failed delivery. An unexpected error is logged with its stack. */
export function logUndelivered(log: Log, error: unknown, fields: LogFields): void {
  if (error instanceof KubedrillError) log.warn('could not reach the channel', { ...fields, cause: messageOf(error) });
  else log.error('could not reach the channel', error, fields);
}

/** Sends the game's events to their channels. A page or a debrief that fails is sent again later. */
export class Notifier {
  readonly #announce: Announce;
  readonly #services: { store: RoundStore; clock: Clock; log: Log };
  readonly #announcing = new Set<number>();

  constructor(announce: Announce, services: { store: RoundStore; clock: Clock; log: Log }) {
    this.#announce = announce;
    this.#services = services;
  }

  /** Sends an event once, and rejects if that fails. */
  async deliver(channel: string, event: GameEvent): Promise<void> {
    return this.#announce(channel, event);
  }

  /** Sends an event once, and only logs a failure. Use it for news that is soon out of date. */
  async deliverOrLog(channel: string, event: GameEvent): Promise<void> {
    await this.deliver(channel, event).catch((error: unknown) => this.#warn(channel, event, error));
  }

  /** Retries a delivery with backoff while the chat is unreachable, until `RETRY_TIMEOUT_MS` has passed. */
  async retry<T>(attempt: () => Promise<T>, signal: AbortSignal): Promise<T> {
    const { clock } = this.#services;
    const deadline = clock.now() + RETRY_TIMEOUT_MS;
    for (let pause = 1000; ; pause = Math.min(2 * pause, MAX_BACKOFF_MS)) {
      try {
        return await attempt();
      } catch (error) {
        if (!hasCode(error, 'unreachable') || clock.now() >= deadline) throw error;
        await clock.sleep(pause, signal);
      }
    }
  }

  /** Announces how a round ended. The database notes whether it arrived, so it can be retried even after a crash. */
  async announceEnd({ id, channel, endedAt, remark }: UnannouncedRound, confirms = false): Promise<void> {
    const { store, clock, log } = this.#services;
    if (this.#announcing.has(id)) return;
    this.#announcing.add(id);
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
      this.#announcing.delete(id);
    }
  }

  #warn(channel: string, { kind }: GameEvent, error: unknown): void {
    logUndelivered(this.#services.log, error, { channel, event: kind });
  }
}
