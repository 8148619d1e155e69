import { InjectionError } from '../sandbox/inject.ts';
import type { Sandbox, Stage } from '../sandbox/sandbox.ts';
import { lessonOf } from './debrief.ts';
import type { DrillFilter } from './draw.ts';
import { type DrillSelection, isAlwaysRecorded, selectLive, selectRecorded } from './drill-selection.ts';
import type { GameEvent, PreparingStep } from './events.ts';
import type { RunRequest, RunServices } from './run-request.ts';

/** When this many faults fail in a row, the problem is the cluster and not the drills. */
const MAX_DRAWS = 5;

interface StagingOptions {
  round: number;
  request: RunRequest;
  /** Aborts when the round is over. */
  over: AbortSignal;
  /** Called if the sandbox is deleted or taken over before the round is over. */
  onLost(reason: unknown): void;
}

/** Gets one round ready for its page: takes a sandbox, picks a drill and injects the fault. It holds the sandbox. */
export class Staging {
  readonly #round: number;
  readonly #request: RunRequest;
  readonly #over: AbortSignal;
  readonly #onLost: StagingOptions['onLost'];
  readonly #services: RunServices;
  #sandbox: Sandbox | undefined;

  constructor({ round, request, over, onLost }: StagingOptions, services: RunServices) {
    this.#round = round;
    this.#request = request;
    this.#over = over;
    this.#onLost = onLost;
    this.#services = services;
  }

  get holdsSandbox(): boolean {
    return this.#sandbox !== undefined;
  }

  /** Picks the first drill to try, and takes a sandbox unless the round is a recording. */
  async select(): Promise<DrillSelection> {
    const { filter } = this.#request;
    const { acquire, random, recordedNamespace } = this.#services;
    const needsNoCluster = filter.recording || filter.drills.every(isAlwaysRecorded);
    if (!acquire || needsNoCluster) return selectRecorded(filter, recordedNamespace, random);

    await this.#reportProgress('claiming');
    const sandbox = await acquire();
    this.#sandbox = sandbox;
    sandbox.lost.addEventListener('abort', () => this.#sandbox === sandbox && this.#onLost(sandbox.lost.reason), {
      signal: this.#over,
    });
    return this.#selectIn(sandbox, filter);
  }

  /** Injects the fault and waits until it shows. If it does not, resets the sandbox and tries the next drill. */
  async stageOrRedraw(
    selection: DrillSelection,
    failed: string[] = [],
  ): Promise<{ selection: DrillSelection; stage: Stage }> {
    const signal = this.#over;
    this.#saveDraw(selection);
    if (selection.sandbox) void this.#reportProgress('injecting');
    try {
      const stage = await selection.stage(signal, () => void this.#reportProgress('waiting'));
      this.#saveDraw(selection, stage.redHerrings);
      return { selection, stage };
    } catch (error) {
      const { sandbox, scenario } = selection;
      const tried = [...failed, scenario.id];
      const drills = this.#request.filter.drills.filter(({ id }) => !tried.includes(id));
      const mayDrawAgain = sandbox && drills.length > 0 && tried.length < MAX_DRAWS && !signal.aborted;
      if (!(error instanceof InjectionError) || !mayDrawAgain) throw error;
      this.#services.log.warn('a drill did not work here', {
        round: this.#round,
        drill: scenario.id,
        cause: error.detail,
      });
      void this.#reportProgress('redrawing');
      await sandbox.reset();
      signal.throwIfAborted();
      // If no other drill can run here, report why this one failed.
      const next = await this.#selectIn(sandbox, { ...this.#request.filter, drills }).catch(() =>
        Promise.reject(error),
      );
      signal.throwIfAborted();
      return this.stageOrRedraw(next, tried);
    }
  }

  /** Resets the sandbox and gives it back. Never rejects: the pool reports a failed reset and tries it again. */
  async release(): Promise<void> {
    await this.#sandbox?.release().catch(() => undefined);
    this.#sandbox = undefined;
  }

  async #selectIn(sandbox: Sandbox, filter: DrillFilter): Promise<DrillSelection> {
    const selection = await selectLive(filter, sandbox, this.#services.random);
    if (!selection.sandbox) await this.release();
    return selection;
  }

  #saveDraw(selection: DrillSelection, redHerrings?: string[]): void {
    const { scenario, sandbox } = selection;
    const { id: drill, topic, difficulty, victim = null } = scenario;
    const draw = { drill, topic, difficulty, victim, sandbox: sandbox?.namespace ?? null };
    this.#services.store.rounds.draw(
      this.#round,
      { ...draw, practice: this.#request.whyPractice(selection) },
      lessonOf(scenario, redHerrings),
    );
  }

  /**
   * Tells the channel which step is running. The first report must arrive: it proves that the channel can be reached.
   * A game day is a surprise, so it reports nothing.
   */
  async #reportProgress(step: PreparingStep): Promise<void> {
    const { channel, origin } = this.#request;
    if (!origin.startedBy) return;
    const event: GameEvent = { kind: 'preparing', startedBy: origin.startedBy, step };
    const { notifier } = this.#services;
    if (step === 'claiming') await notifier.retry(() => notifier.deliver(channel, event), this.#over);
    else await notifier.deliverOrLog(channel, event);
  }
}
