import type { Clock } from '../common/clock.ts';
import type { Repair } from '../sandbox/sandbox.ts';

/** How long a write gets to take effect before the team hears what is still wrong. */
const SETTLE_MS = 30_000;
const RECHECK_MS = 5000;

interface Listeners {
  recovered(at: number): Promise<void>;
  stillBroken(problems: string[]): Promise<void>;
  failed(error: unknown): void;
}

/** Watches the app from the team's first write until it has recovered or the round is over. */
export class FixWatch {
  readonly #repair: Repair;
  readonly #clock: Clock;
  readonly #roundOver: AbortSignal;
  readonly #listeners: Listeners;
  #recovery: Promise<void> | undefined;
  #problemCheck: { done: Promise<void>; superseded: AbortController } | undefined;

  constructor(repair: Repair, clock: Clock, roundOver: AbortSignal, listeners: Listeners) {
    this.#repair = repair;
    this.#clock = clock;
    this.#roundOver = roundOver;
    this.#listeners = listeners;
  }

  noteWrite(): void {
    this.#recovery ??= this.#reportFailure(this.#awaitRecovery(), this.#roundOver);
    this.#problemCheck?.superseded.abort();
    const superseded = new AbortController();
    const signal = AbortSignal.any([this.#roundOver, superseded.signal]);
    this.#problemCheck = { superseded, done: this.#reportFailure(this.#reportProblems(signal), signal) };
  }

  /** Resolves when the team has been told the result of its latest write. */
  async verdict(): Promise<void> {
    await this.#problemCheck?.done;
    if (this.#roundOver.aborted) await this.#recovery;
  }

  async #awaitRecovery(): Promise<void> {
    const { steadyForMs } = await this.#repair.recovered(this.#roundOver);
    if (!this.#roundOver.aborted) await this.#listeners.recovered(this.#clock.now() - steadyForMs);
  }

  async #reportProblems(signal: AbortSignal): Promise<void> {
    for (let wait = SETTLE_MS; ; wait = RECHECK_MS) {
      await this.#clock.sleep(wait, signal);
      const problems = await this.#repair.problems();
      if (problems.length > 0 && !signal.aborted) return this.#listeners.stillBroken(problems);
    }
  }

  #reportFailure(work: Promise<void>, signal: AbortSignal): Promise<void> {
    return work.catch((error: unknown) => {
      if (!signal.aborted) this.#listeners.failed(error);
    });
  }
}
