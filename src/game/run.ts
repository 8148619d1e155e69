import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Clock } from '../common/clock.ts';
import { KubedrillError, messageOf } from '../common/errors.ts';
import type { Mention, Player } from '../reply/reply.ts';
import { InjectionError } from '../sandbox/inject.ts';
import type { Sandbox, Stage } from '../sandbox/sandbox.ts';
import type { Outcome, Practice } from '../store/round-record.ts';
import type { Store } from '../store/store.ts';
import type { Log } from '../telemetry/log.ts';
import type { Meter } from '../telemetry/meter.ts';
import { lessonOf, sampleTraffic } from './debrief.ts';
import type { DrillFilter } from './draw.ts';
import { type DrillSelection, isAlwaysRecorded, selectLive, selectRecorded } from './drill-selection.ts';
import type { GameEvent, PreparingStep } from './events.ts';
import type { JudgeAndDrills } from './investigation.ts';
import { measure } from './measure.ts';
import type { Notifier } from './notifier.ts';
import type { Random } from './random.ts';
import { DIAGNOSIS_LIMIT_MS, Round } from './round.ts';

/** A debrief goes out without its chart rather than wait for an API server that hangs. */
const CHART_PATIENCE_MS = 3000;
/** When this many faults fail in a row, the cause is not in the drills. */
const MOST_DRAWS = 5;

/** A person, or a game day with its key and whom it pages. */
export type Origin = { startedBy: Player; gameDay?: never } | { startedBy?: never; gameDay: string; onCall: Mention[] };

export interface RunRequest {
  channel: string;
  origin: Origin;
  /** Its drills are in the order in which to try them. */
  filter: DrillFilter;
  whyPractice(selection: DrillSelection): Practice | null;
}

export interface RunServices {
  store: Store;
  notifier: Notifier;
  referee: JudgeAndDrills;
  clock: Clock;
  random: Random;
  log: Log;
  meter: Meter;
  /** What a recording calls its namespace. */
  recordedNamespace: string;
  /** Absent when there is no cluster. */
  claim: (() => Promise<Sandbox>) | undefined;
}

export interface Ending {
  outcome: Outcome;
  remark?: string;
  /** The channel is told nothing, because whoever ends the run says all there is to say. */
  silent?: boolean;
  confirms?: boolean;
}

/** All that one start sets going: the claim, the fault, the page, the round and, however that ends, the reset. */
export class Run {
  readonly id: number;
  readonly request: RunRequest;
  /** Resolves when the page is out or the run was called off, and rejects if it could not get that far. */
  readonly paged: Promise<void>;
  /** Resolves when the channel has been told and the sandbox is given back. Never rejects. */
  readonly finished: Promise<void>;
  readonly #services: RunServices;
  readonly #over = new AbortController();
  #sandbox: Sandbox | undefined;
  #stage: Stage | undefined;
  #paging: Promise<Round> | undefined;
  #charted: Promise<void> | undefined;
  #announced: Promise<void> | undefined;
  /** Set once it has had its own try at telling the channel how it ended. */
  isAnnounced = false;

  constructor(request: RunRequest, services: RunServices) {
    this.request = request;
    this.#services = services;
    this.id = services.store.rounds.begin(request.channel, services.clock.now(), request.origin);
    const over = once(this.#over.signal, 'abort');
    this.paged = this.#prepare();
    this.finished = Promise.allSettled([this.paged, over]).then(async () => {
      await this.#charted;
      await Promise.allSettled([this.#announced, this.#release()]);
    });
  }

  get isOver(): boolean {
    return this.#over.signal.aborted;
  }

  /** Over, but still holding its sandbox. */
  get isResetting(): boolean {
    return this.isOver && this.#sandbox !== undefined;
  }

  /** Undefined before the page. A player can see the page before its delivery is confirmed, so this waits for that. */
  async round(): Promise<Round | undefined> {
    return this.#paging?.catch(() => undefined);
  }

  /** The first ending stands. Resolves when the channel has been told, or that has failed for now. */
  async end({ outcome, remark, silent, confirms }: Ending): Promise<void> {
    if (this.isOver) return this.#announced;
    const { store, clock, notifier, meter } = this.#services;
    const ended = { id: this.id, channel: this.request.channel, endedAt: clock.now(), remark: remark ?? null };
    // First, so that the fault is undone even if the database takes no more writes.
    this.#over.abort(new KubedrillError('refused', 'The round is over.'));
    store.durably(() => {
      store.rounds.end(this.id, outcome, ended.endedAt, remark);
      if (silent) store.rounds.markAnnounced(this.id);
    });
    measure(meter, outcome, store.rounds.loadRow(this.id));
    this.#charted = this.#keepTraffic(ended.endedAt);
    this.#announced = this.#charted.then(() => (silent ? undefined : notifier.announceEnd(ended, confirms)));
    return this.#announced.finally(() => (this.isAnnounced = true));
  }

  async #prepare(): Promise<void> {
    const first = await this.#select().catch((error: unknown) => {
      if (this.isOver) return undefined;
      this.#over.abort();
      this.#services.store.rounds.discard(this.id);
      throw error;
    });
    if (!first || this.isOver) return;
    try {
      const { selection, stage } = await this.#stageOrDrawAgain(first, []);
      this.#stage = stage;
      await this.#services.notifier.persist(() => this.#page(selection, stage), this.#over.signal);
    } catch (error) {
      if (this.isOver) return;
      if (!(error instanceof KubedrillError))
        this.#services.log.error('could not prepare a round', error, { round: this.id });
      const failure = explainVoid(error);
      await this.end({ outcome: 'void', remark: messageOf(failure), silent: true });
      throw failure;
    }
  }

  /** A fault that does not show on this cluster is undone, and the next drill takes its place. */
  async #stageOrDrawAgain(
    selection: DrillSelection,
    failed: string[],
  ): Promise<{ selection: DrillSelection; stage: Stage }> {
    const { signal } = this.#over;
    this.#noteDraw(selection);
    try {
      return { selection, stage: await selection.stage(signal, () => void this.#report('waiting')) };
    } catch (error) {
      const { sandbox, scenario } = selection;
      const tried = [...failed, scenario.id];
      const drills = this.request.filter.drills.filter(({ id }) => !tried.includes(id));
      const mayDrawAgain = sandbox && drills.length > 0 && tried.length < MOST_DRAWS && !this.isOver;
      if (!(error instanceof InjectionError) || !mayDrawAgain) throw error;
      this.#services.log.warn('a drill did not work here', { round: this.id, drill: scenario.id, cause: error.detail });
      void this.#report('redrawing');
      await sandbox.reset();
      signal.throwIfAborted();
      // Where no other drill can run, the first failure is the one to tell.
      const next = await this.#selectIn(sandbox, { ...this.request.filter, drills }).catch(() => Promise.reject(error));
      signal.throwIfAborted();
      return this.#stageOrDrawAgain(next, tried);
    }
  }

  async #select(): Promise<DrillSelection> {
    const { filter } = this.request;
    const { claim, random, recordedNamespace } = this.#services;
    const needsNoCluster = filter.recording || filter.drills.every(isAlwaysRecorded);
    if (!claim || needsNoCluster) return selectRecorded(filter.drills, recordedNamespace, random);

    await this.#report('claiming');
    const sandbox = await claim();
    this.#sandbox = sandbox;
    sandbox.lost.addEventListener('abort', () => this.#endAsLost(sandbox), { signal: this.#over.signal });
    return this.#selectIn(sandbox, filter);
  }

  async #selectIn(sandbox: Sandbox, filter: DrillFilter): Promise<DrillSelection> {
    const selection = await selectLive(filter, sandbox, this.#services.random);
    if (!selection.sandbox) await this.#release();
    return selection;
  }

  /** Nobody waits for this. If the end cannot be stored now, `Game.catchUp` does that and tells the channel. */
  #endAsLost(sandbox: Sandbox): void {
    if (this.#sandbox !== sandbox) return;
    this.end({ outcome: 'void', remark: messageOf(sandbox.lost.reason) }).catch((error: unknown) =>
      this.#services.log.error('could not end a round whose sandbox was lost', error, { round: this.id }),
    );
  }

  #noteDraw(selection: DrillSelection): void {
    const { scenario, sandbox } = selection;
    const { id: drill, topic, difficulty, victim = null } = scenario;
    const draw = { drill, topic, difficulty, victim, sandbox: sandbox?.namespace ?? null };
    this.#services.store.rounds.draw(
      this.id,
      { ...draw, practice: this.request.whyPractice(selection) },
      lessonOf(scenario),
    );
    if (sandbox) void this.#report('injecting');
  }

  /** A game day is a surprise, so it reports nothing. The first report proves that the channel can be reached. */
  async #report(step: PreparingStep): Promise<void> {
    const { channel, origin } = this.request;
    if (!origin.startedBy) return;
    const event: GameEvent = { kind: 'preparing', startedBy: origin.startedBy, step };
    const { notifier } = this.#services;
    if (step === 'claiming') await notifier.persist(() => notifier.deliver(channel, event), this.#over.signal);
    else await notifier.mention(channel, event);
  }

  #page({ scenario }: DrillSelection, stage: Stage): Promise<Round> {
    const { channel, origin } = this.request;
    const { store, clock, notifier } = this.#services;
    const over = this.#over.signal;
    over.throwIfAborted();
    const onCall = origin.startedBy ? undefined : origin.onCall;
    const place = { namespace: stage.cluster.namespace, recorded: stage.cluster.source === 'recording' };
    const page = {
      round: this.id,
      onCall,
      app: scenario.app,
      symptom: scenario.page,
      ...place,
      limitMs: DIAGNOSIS_LIMIT_MS,
    };
    this.#paging = notifier.deliver(channel, { kind: 'paged', ...page }).then(() => {
      over.throwIfAborted();
      const pagedAt = clock.now();
      store.rounds.page(this.id, pagedAt);
      return new Round(
        { id: this.id, scenario, stage, pagedAt, isGameDay: !origin.startedBy },
        {
          ...this.#services,
          over,
          tell: (event) => notifier.mention(channel, event),
          end: (outcome, confirms) => this.end({ outcome, confirms }),
        },
      );
    });
    return this.#paging;
  }

  /** Before the reset destroys it. Never rejects. */
  async #keepTraffic(endedAt: number): Promise<void> {
    const { store, log } = this.#services;
    try {
      const round = store.rounds.loadRow(this.id);
      if (!this.#stage || !round) return;
      const history = await Promise.race([this.#stage.history(), sleep(CHART_PATIENCE_MS, undefined, { ref: false })]);
      const traffic = history && sampleTraffic(history, round.sandbox ? endedAt : round.pagedAt);
      if (traffic) store.rounds.saveTraffic(this.id, traffic);
    } catch (error) {
      log.warn('the debrief has no chart', { round: this.id, cause: messageOf(error) });
    }
  }

  /** The pool hears of a failed reset, and sees to it. */
  async #release(): Promise<void> {
    await this.#sandbox?.release().catch(() => undefined);
    this.#sandbox = undefined;
  }
}

function explainVoid(error: unknown): unknown {
  if (!(error instanceof InjectionError)) return error;
  const next = '`kubedrill verify` tries the drills on this cluster, and `/drill start` draws again.';
  return new KubedrillError(
    'drill',
    `This round is void, and nothing was scored. ${error.message} (${error.detail}) ${next}`,
  );
}
