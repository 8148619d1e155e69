import type { Clock } from '../../common/clock.ts';
import { KubedrillError } from '../../common/errors.ts';
import type { Repair } from '../../sandbox/sandbox.ts';
import { SETTLE_MS } from './customer-watch.ts';

const RECHECK_MS = 5000;

interface Listeners {
  recovered(at: number): Promise<void>;
  stillBroken(problems: string[]): Promise<void>;
  failed(error: unknown): void;
}

/** Watches the app after each of the team's writes, until it is fixed or the round is over. */
export class FixWatch {
  readonly #repair: Repair;
  readonly #clock: Clock;
  readonly #roundOver: AbortSignal;
  readonly #listeners: Listeners;
  #latest: { at: number; superseded: AbortController; signal: AbortSignal; recovery: Promise<void> } | undefined;
  #problemCheck: Promise<void> | undefined;
  #reportsProblems = false;

  constructor(repair: Repair, { clock, over }: { clock: Clock; over: AbortSignal }, listeners: Listeners) {
    this.#repair = repair;
    this.#clock = clock;
    this.#roundOver = over;
    this.#listeners = listeners;
  }

  /** Starts to watch again, because a write can undo what the one before it did. */
  noteWrite(): void {
    this.#latest?.superseded.abort();
    const superseded = new AbortController();
    const signal = AbortSignal.any([this.#roundOver, superseded.signal]);
    const at = this.#clock.now();
    this.#latest = { at, superseded, signal, recovery: this.#reportFailure(this.#awaitRecovery(at, signal), signal) };
    if (this.#reportsProblems) this.reportProblems();
  }

  /** From now on, says what is still wrong after a write. That names the cause, so it must wait for the diagnosis. */
  reportProblems(): void {
    this.#reportsProblems = true;
    if (!this.#latest) return;
    const { at, signal } = this.#latest;
    this.#problemCheck = this.#reportFailure(this.#awaitProblems(at + SETTLE_MS, signal), signal);
  }

  /** Resolves when the team has been told the result of its latest write. */
  async verdict(): Promise<void> {
    await this.#problemCheck;
    if (this.#roundOver.aborted) await this.#latest?.recovery;
  }

  async #awaitRecovery(writtenAt: number, signal: AbortSignal): Promise<void> {
    const { steadyForMs } = await this.#repair.recovered(signal);
    if (!signal.aborted) await this.#listeners.recovered(Math.max(writtenAt, this.#clock.now() - steadyForMs));
  }

  async #awaitProblems(from: number, signal: AbortSignal): Promise<void> {
    for (let wait = Math.max(RECHECK_MS, from - this.#clock.now()); ; wait = RECHECK_MS) {
      await this.#clock.sleep(wait, signal);
      const problems = await this.#repair.problems().catch((error: unknown) => {
        // The cluster did not answer, so ask again.
        if (error instanceof KubedrillError) return [];
        throw error;
      });
      if (problems.length > 0 && !signal.aborted) return this.#listeners.stillBroken(problems);
    }
  }

  #reportFailure(work: Promise<void>, signal: AbortSignal): Promise<void> {
    return work.catch((error: unknown) => {
      if (!signal.aborted) this.#listeners.failed(error);
    });
  }
}
