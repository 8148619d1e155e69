import { setImmediate as nextTurn } from 'node:timers/promises';
import type { App } from '../app/app.ts';
import type { Scenario } from '../catalog/drill.ts';
import { type Clock, MINUTE } from '../common/clock.ts';
import { KubedrillError } from '../common/errors.ts';
import { type KubectlResult, runKubectl } from '../kubectl/kubectl.ts';
import type { Saved } from '../reply/edit.ts';
import type { Player } from '../reply/reply.ts';
import type { Stage } from '../sandbox/sandbox.ts';
import type { Outcome, PlayerAction } from '../store/round-record.ts';
import type { Store } from '../store/store.ts';
import type { Log } from '../telemetry/log.ts';
import type { GameEvent } from './events.ts';
import { EvidenceWatch } from './evidence/evidence.ts';
import { isAboutUsage } from './evidence/inspects.ts';
import { notingReads } from './evidence/reads.ts';
import { type Graph, type GraphQuery, graphOf } from './graphs/graph.ts';
import { type Guess, Investigation, type JudgeAndDrills } from './investigation.ts';
import { Recovery } from './recovery/recovery.ts';
import { isUnsupported, scoreRound } from './score.ts';

export const DIAGNOSIS_LIMIT_MS = 30 * MINUTE;
export const FIX_LIMIT_MS = 10 * MINUTE;
/** If nobody acknowledges a game day's page, the whole channel is notified, and later the round ends. */
const ESCALATION_MS = 5 * MINUTE;
const ACKNOWLEDGE_LIMIT_MS = 15 * MINUTE;

export interface RoundFacts {
  id: number;
  scenario: Scenario;
  stage: Stage;
  pagedAt: number;
  /** A schedule started it, so it is possible that nobody is watching the channel. */
  isGameDay: boolean;
}

export interface RoundServices {
  store: Store;
  judging: JudgeAndDrills;
  clock: Clock;
  log: Log;
  /** Sends an event to the channel. Never rejects. */
  notify(event: GameEvent): Promise<void>;
  /** Ends the round, and resolves when the channel has been told. `confirms` is set if a right diagnosis ends it. */
  end(outcome: Outcome, confirms?: boolean): Promise<void>;
  /** Aborts when the round is over, however it ends. */
  over: AbortSignal;
}

export interface Solution {
  player: Player;
  diagnosisMs: number;
  points: number;
  /** The team had seen no evidence, which cost points. */
  isGuess: boolean;
  /** The team has changed something already, so the app may be about to count as fixed. */
  hasWritten: boolean;
}

export interface RoundStatus {
  elapsedMs: number;
  remainingMs: number;
  hints: string[];
  wrongGuesses: number;
  /** How long after the page customers were last served again, after a write. */
  servedAfterMs: number | undefined;
  /** Set after the right diagnosis, while the team is fixing the app. */
  fixing: { solution: Solution; problems: string[] } | undefined;
}

/** One round, from its page to its end. */
export class Round {
  readonly id: number;
  readonly app: App;
  readonly stage: Stage;
  readonly pagedAt: number;
  readonly #services: RoundServices;
  readonly #investigation: Investigation;
  readonly #evidence: EvidenceWatch;
  readonly #recovery: Recovery;
  readonly #graphsShowCause: boolean;
  #deadline: number;
  #acknowledgement: { player: Player; afterMs: number } | undefined;
  #solution: Solution | undefined;

  constructor(facts: RoundFacts, services: RoundServices) {
    const { id, scenario, stage, pagedAt, isGameDay } = facts;
    this.id = id;
    this.stage = stage;
    this.pagedAt = pagedAt;
    this.#services = services;
    this.app = scenario.app;
    this.#investigation = new Investigation(scenario, services.judging, (action) => void this.#record(action));
    this.#evidence = new EvidenceWatch(scenario, stage.cluster, services.judging.drills);
    this.#recovery = new Recovery(facts, services);
    this.#graphsShowCause = isAboutUsage(scenario);
    this.#deadline = pagedAt + DIAGNOSIS_LIMIT_MS;
    this.#runAt(this.#deadline, () => !this.#solution && services.end('timed-out'));
    if (!isGameDay) return;
    const waiting = { round: id, waitedMs: ESCALATION_MS, leftMs: ACKNOWLEDGE_LIMIT_MS - ESCALATION_MS };
    this.#runAt(
      pagedAt + ESCALATION_MS,
      () => !this.#acknowledgement && services.notify({ kind: 'unanswered', ...waiting }),
    );
    this.#runAt(pagedAt + ACKNOWLEDGE_LIMIT_MS, () => !this.#acknowledgement && services.end('unanswered'));
  }

  /** Whoever first answered the page, in any way. */
  get responder(): Player | undefined {
    return this.#acknowledgement?.player;
  }

  acknowledge(player: Player): { player: Player; afterMs: number; isFirst: boolean } {
    const at = this.#services.clock.now();
    if (this.#acknowledgement) return { ...this.#acknowledgement, isFirst: false };
    this.#record({ player, at, kind: 'ack', text: '' });
    return { player, afterMs: at - this.pagedAt, isFirst: true };
  }

  async kubectl(player: Player, line: string, saved?: Saved): Promise<KubectlResult> {
    const isLive = this.stage.cluster.source === 'live';
    const record = async (): Promise<number> => this.#recordCommand(player, saved ? `${line} (save)` : line);
    // A read is stored while the API server works on it. A write waits until it is stored.
    const stored = isLive ? nextTurn().then(record) : record();
    const { reads, ...noting } = notingReads(this.#recovery.clusterFor(stored));
    const running = runKubectl(line, { ...noting, access: isLive ? 'fix' : 'read', owner: this, saved });
    const [, outcome] = await Promise.allSettled([stored, running]);
    const action = await stored;
    // A `grep` that finds nothing has not failed.
    const hasFailed = outcome.status === 'rejected' || (outcome.value.exitCode !== 0 && !outcome.value.filterExitCode);
    if (hasFailed) this.#services.store.rounds.noteFailure(action);
    const result = await running;
    if (this.#solution) return result;
    this.#investigation.noteOutput(result.output);
    const { pieces, inspected } = await this.#evidence.review(action, line, result.output, reads);
    // What the team sees after its diagnosis does not change the score.
    if (this.#solution || this.#services.over.aborted) return result;
    for (const finder of pieces) this.#services.store.rounds.noteEvidence(finder, 1);
    if (inspected) this.#services.store.rounds.noteInspection(action);
    return result;
  }

  async graph(player: Player, query: GraphQuery): Promise<Graph> {
    const action = this.#recordCommand(player, ['graph', query.panel, query.component].filter(Boolean).join(' '));
    const showsUsage = !query.panel || query.panel === 'memory' || query.panel === 'cpu';
    if (showsUsage && this.#graphsShowCause && !this.#solution) this.#services.store.rounds.noteInspection(action);
    return graphOf(await this.stage.measurements(), this.app, query);
  }

  async restore(player: Player, reference: string): Promise<void> {
    const action = this.#recordCommand(player, `restore ${reference}`);
    try {
      if (!this.#solution) throw this.#restoreLocked();
      await this.#recovery.restore(action, reference);
    } catch (error) {
      this.#services.store.rounds.noteFailure(action);
      throw error;
    }
  }

  hint(player: Player): { hint: string | undefined; taken: number } {
    this.#requireUndiagnosed();
    const hint = this.#investigation.takeHint(player, this.#services.clock.now());
    return { hint, taken: this.#investigation.hintsTaken.length };
  }

  /** Judges a guess. A right one is stored with its score in one transaction. It ends the round if nothing is left to fix. */
  async diagnose(player: Player, text: string): Promise<{ guess: Guess; solution?: Solution } | 'ended'> {
    this.#requireUndiagnosed();
    const { store, clock, end } = this.#services;
    const { guess, solution } = store.durably(() => {
      const guess = this.#investigation.guess(player, text, clock.now());
      if (guess.verdict !== 'right') return { guess };
      store.rounds.solve(this.id, player, guess.read.at);
      const solution = {
        player,
        diagnosisMs: guess.read.at - this.pagedAt,
        points: scoreRound(store.rounds, this.id),
        isGuess: isUnsupported(store.rounds.load(this.id)),
        hasWritten: this.#recovery.hasWritten,
      };
      return { guess, solution };
    });
    this.#solution = solution;
    if (!solution) return { guess };
    this.#deadline = clock.now() + FIX_LIMIT_MS;
    if (this.stage.repair && (await this.#recovery.beginFix(this.stage.repair))) {
      this.#runAt(this.#deadline, () => end('solved'));
      return { guess, solution };
    }
    await end('solved', true);
    return 'ended';
  }

  async status(): Promise<RoundStatus> {
    const solution = this.#solution;
    const fixing = solution && { solution, problems: (await this.stage.repair?.problems()) ?? [] };
    const now = this.#services.clock.now();
    const { hintsTaken: hints, wrongGuesses } = this.#investigation;
    const { servedAt } = this.#recovery;
    const servedAfterMs = servedAt === undefined ? undefined : servedAt - this.pagedAt;
    const times = { elapsedMs: now - this.pagedAt, remainingMs: this.#deadline - now, servedAfterMs };
    return { ...times, hints, wrongGuesses, fixing };
  }

  /** Resolves when the team has been told the result of its latest write. With no write, it resolves at once. */
  async fixVerdict(): Promise<void> {
    await this.#recovery.verdict();
  }

  /** Runs `act` at the given time. Does nothing if the round is over by then. */
  #runAt(time: number, act: () => Promise<void> | false): void {
    const { clock, over, log } = this.#services;
    clock
      .sleep(time - clock.now(), over)
      .then(
        async () => void (over.aborted || (await act())),
        () => undefined,
      )
      .catch((error: unknown) => log.error('could not keep time', error, { round: this.id }));
  }

  #recordCommand(player: Player, text: string): number {
    return this.#record({ player, at: this.#services.clock.now(), kind: 'command', text });
  }

  #record(action: PlayerAction): number {
    const id = this.#services.store.rounds.act(this.id, action);
    this.#acknowledgement ??= { player: action.player, afterMs: action.at - this.pagedAt };
    return id;
  }

  /** A restore would show what is wrong with an object, to a team that has not found that out. */
  #restoreLocked(): KubedrillError {
    const reason =
      this.stage.cluster.source === 'recording'
        ? 'This is a recording, so there is nothing to change.'
        : '`/drill restore` unlocks after the diagnosis. Until then, use `rollout undo`, `scale`, `set` and the other kubectl writes.';
    return new KubedrillError('refused', reason);
  }

  #requireUndiagnosed(): void {
    if (!this.#solution) return;
    const next = `Now fix ${this.app.title}, or skip to the debrief with \`/drill giveup\`.`;
    throw new KubedrillError('refused', `${this.#solution.player.name} has already found the cause. ${next}`);
  }
}
