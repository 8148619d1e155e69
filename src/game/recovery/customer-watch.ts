import type { Clock } from '../../common/clock.ts';
import type { CustomerLog, LogPosition } from '../../sandbox/traffic.ts';
import { type Impact, impactOf, isHurt, logAfter, servedForMs } from './customer-impact.ts';

/** How long a write gets to take effect, for better or worse. */
export const SETTLE_MS = 30_000;
/** Customers count as served again after this long without a failure. */
const STEADY_MS = 10_000;
const POLL_MS = 2000;

/** A command that changed something, and what customers saw just before it. */
export interface Attempt {
  /** The command's id in the database. */
  action: number;
  at: number;
  before: Impact;
  mark: LogPosition;
}

interface Listeners<T> {
  /** Customers who were hurt are served since `at`. `attempts` are the writes made in between, oldest first. */
  served(attempts: T[], at: number): Promise<void>;
  /** Customers are worse off than before this write. */
  harmed(attempt: T): void;
  /** The latest write has had its time, and customers are hurt. */
  stillHurt(impact: 'errors' | 'slow' | 'backlog'): Promise<void>;
  failed(error: unknown): void;
}

/** Follows what the team's writes do to customers. It reads only their log, so it knows nothing about the fault. */
export class CustomerWatch<T extends Attempt> {
  readonly #readLog: () => Promise<CustomerLog | undefined>;
  readonly #clock: Clock;
  readonly #roundOver: AbortSignal;
  readonly #listeners: Listeners<T>;
  /** The writes since customers were last served. */
  #attempts: T[] = [];
  /** The latest write that could make things worse. */
  #suspect: T | undefined;
  /** The latest write, until it has had its time. */
  #settling: { at: number; done: Promise<void>; finish(): void } | undefined;
  #isPolling = false;

  /** `readLog` gives undefined when the cluster does not answer. */
  constructor(
    readLog: () => Promise<CustomerLog | undefined>,
    { clock, over }: { clock: Clock; over: AbortSignal },
    listeners: Listeners<T>,
  ) {
    this.#readLog = readLog;
    this.#clock = clock;
    this.#roundOver = over;
    this.#listeners = listeners;
  }

  noteWrite(attempt: T): void {
    if (isHurt(attempt.before) || this.#attempts.length > 0) this.#attempts.push(attempt);
    if (attempt.before !== 'errors' && attempt.before !== 'unknown') this.#suspect = attempt;
    let finish = (): void => undefined;
    const done = new Promise<void>((resolve) => (finish = resolve));
    this.#settling?.finish();
    this.#settling = { at: attempt.at, done, finish };
    if (!this.#isPolling) void this.#poll();
  }

  /** Resolves when customers are served again, or the latest write has had its time. */
  async settled(): Promise<void> {
    await this.#settling?.done;
  }

  /** Customers are served since `at`. It does nothing unless they were hurt when the team made a write. */
  async noteServed(at: number): Promise<void> {
    const attempts = this.#attempts.splice(0);
    if (!attempts[0]) return;
    const settling = this.#settling;
    await this.#listeners.served(attempts, Math.max(at, attempts[0].at));
    settling?.finish();
  }

  async #poll(): Promise<void> {
    this.#isPolling = true;
    try {
      while (this.#attempts.length > 0 || this.#settling) {
        await this.#clock.sleep(POLL_MS, this.#roundOver);
        const log = await this.#readLog();
        if (log && !this.#roundOver.aborted) await this.#check(log);
      }
    } catch (error) {
      if (!this.#roundOver.aborted) this.#listeners.failed(error);
    } finally {
      this.#isPolling = false;
      this.#settling?.finish();
    }
  }

  async #check(log: CustomerLog): Promise<void> {
    const now = this.#clock.now();
    this.#checkForHarm(log, now);
    const servedMs = this.#attempts[0] ? servedForMs(logAfter(log, this.#attempts[0].mark)) : 0;
    if (servedMs >= STEADY_MS) await this.noteServed(now - servedMs);

    const settling = this.#settling;
    if (!settling || now - settling.at < SETTLE_MS) return;
    this.#settling = undefined;
    const impact = impactOf(log);
    if (isHurt(impact)) await this.#listeners.stillHurt(impact);
    settling.finish();
  }

  #checkForHarm(log: CustomerLog, now: number): void {
    const suspect = this.#suspect;
    if (!suspect) return;
    const since = logAfter(log, suspect.mark);
    const isWorse = since.requests.some(({ ok }) => !ok) || (suspect.before === 'fine' && isHurt(impactOf(since)));
    if (isWorse) this.#listeners.harmed(suspect);
    if (isWorse || now - suspect.at >= SETTLE_MS) this.#suspect = undefined;
  }
}
