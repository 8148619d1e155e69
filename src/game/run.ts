import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { App } from '../app/app.ts';
import { KubedrillError, messageOf } from '../common/errors.ts';
import { InjectionError } from '../sandbox/inject.ts';
import type { Stage } from '../sandbox/sandbox.ts';
import type { Outcome } from '../store/round-record.ts';
import { commandFor, verifyCommand } from './apps.ts';
import { sampleTraffic } from './debrief.ts';
import type { DrillSelection } from './drill-selection.ts';
import { type Alert, alertOf } from './graphs/alert.ts';
import { DIAGNOSIS_LIMIT_MS, Round } from './round.ts';
import { recordRoundMetrics } from './round-metrics.ts';
import type { RunRequest, RunServices } from './run-request.ts';
import { Staging } from './staging.ts';

/** How long a page or a debrief waits for its chart. The API server may hang, so after that it is sent without one. */
const CHART_TIMEOUT_MS = 3000;
/** A round that was played to its end waits longer. The others may be part of a shutdown, which has little time. */
const FULL_ROUND_CHART_TIMEOUT_MS = 10_000;

export interface Ending {
  outcome: Outcome;
  remark?: string;
  /** Send nothing to the channel, because the caller gives the whole reply. */
  silent?: boolean;
  /** A right diagnosis ends the round, so the debrief must first say that it was right. */
  confirms?: boolean;
}

/** Takes one round from its start to its end: stages it, pages the team, ends it, and always resets the sandbox. */
export class Run {
  readonly id: number;
  readonly request: RunRequest;
  /** Resolves when the page is sent or the run is cancelled. Rejects if the round could not be prepared. */
  readonly paged: Promise<void>;
  /** Resolves when the channel has been told and the sandbox is given back. Never rejects. */
  readonly finished: Promise<void>;
  readonly #services: RunServices;
  readonly #over = new AbortController();
  readonly #staging: Staging;
  #staged: { selection: DrillSelection; stage: Stage } | undefined;
  #paging: Promise<Round> | undefined;
  #trafficSaved: Promise<void> | undefined;
  #announced: Promise<void> | undefined;
  /** Set after the first try to announce the end. If that try failed, `Game.catchUp` makes the next ones. */
  isAnnounced = false;

  constructor(request: RunRequest, services: RunServices) {
    this.request = request;
    this.#services = services;
    this.id = services.store.rounds.begin(
      request.channel,
      services.clock.now(),
      request.origin,
      request.filter.app.name,
    );
    const over = once(this.#over.signal, 'abort');
    const onLost = (reason: unknown): void => this.#endAsLost(reason);
    this.#staging = new Staging({ round: this.id, request, over: this.#over.signal, onLost }, services);
    this.paged = this.#prepare();
    this.finished = Promise.allSettled([this.paged, over]).then(async () => {
      await this.#trafficSaved;
      await Promise.allSettled([this.#announced, this.#staging.release()]);
    });
  }

  get isOver(): boolean {
    return this.#over.signal.aborted;
  }

  /** Whether the round is over but its sandbox is not yet released. */
  get isResetting(): boolean {
    return this.isOver && this.#staging.holdsSandbox;
  }

  /**
   * The round being played, or undefined before the page. Players can see the page before Slack confirms its
   * delivery, so this waits for the confirmation.
   */
  async round(): Promise<Round | undefined> {
    return this.#paging?.catch(() => undefined);
  }

  /** Ends the round, and resolves after one try to tell the channel. Only the first call has an effect. */
  async end({ outcome, remark, silent, confirms }: Ending): Promise<void> {
    if (this.isOver) return this.#announced;
    const { store, clock, notifier, meter } = this.#services;
    const ended = { id: this.id, channel: this.request.channel, endedAt: clock.now(), remark: remark ?? null };
    // Abort first, so that the sandbox is reset even if the database write fails.
    this.#over.abort(new KubedrillError('refused', 'The round is over.'));
    store.durably(() => {
      store.rounds.end(this.id, outcome, ended.endedAt, remark);
      if (silent) store.rounds.markAnnounced(this.id);
    });
    recordRoundMetrics(meter, outcome, store.rounds.loadRow(this.id));
    const isCutShort = outcome === 'aborted' || outcome === 'void';
    this.#trafficSaved = this.#saveTraffic(ended.endedAt, isCutShort ? CHART_TIMEOUT_MS : FULL_ROUND_CHART_TIMEOUT_MS);
    this.#announced = this.#trafficSaved.then(() => (silent ? undefined : notifier.announceEnd(ended, confirms)));
    return this.#announced.finally(() => (this.isAnnounced = true));
  }

  async #prepare(): Promise<void> {
    const first = await this.#staging.select().catch((error: unknown) => this.#withdraw(error));
    if (!first || this.isOver) return;
    const staged = await this.#staging.stageOrRedraw(first).catch((error: unknown) => this.#endAsVoid(error));
    if (!staged) return;
    const { selection, stage } = staged;
    const { origin } = this.request;
    if (!origin.startedBy && selection.sandbox) await origin.checkAgain().catch((error) => this.#withdraw(error));
    this.#staged = staged;
    const alert = await this.#measureAlert(selection, stage);
    await this.#services.notifier
      .retry(() => this.#page(selection, stage, alert), this.#over.signal)
      .catch((error: unknown) => this.#endAsVoid(error));
  }

  /** Cancels the round as if it had never started, and throws the reason. It does nothing if the round is over. */
  #withdraw(error: unknown): undefined {
    if (this.isOver) return;
    this.#over.abort();
    this.#services.store.rounds.discard(this.id);
    throw error;
  }

  /** Voids a round that could not reach its page, and throws the reason. It does nothing if the round is over. */
  async #endAsVoid(error: unknown): Promise<undefined> {
    if (this.isOver) return;
    if (!(error instanceof KubedrillError))
      this.#services.log.error('could not prepare a round', error, { round: this.id });
    const failure = explainVoid(error, this.request.filter.app);
    await this.end({ outcome: 'void', remark: messageOf(failure), silent: true });
    throw failure;
  }

  /** Voids the round in the background. If that cannot be stored now, `Game.catchUp` stores and announces it. */
  #endAsLost(reason: unknown): void {
    this.end({ outcome: 'void', remark: messageOf(reason) }).catch((error: unknown) =>
      this.#services.log.error('could not end a round whose sandbox was lost', error, { round: this.id }),
    );
  }

  /** The page's figures. Never rejects, because a page without them is better than none. */
  async #measureAlert({ scenario }: DrillSelection, stage: Stage): Promise<Alert | undefined> {
    try {
      const measured = await Promise.race([stage.measurements(), sleep(CHART_TIMEOUT_MS, undefined, { ref: false })]);
      return measured && alertOf(measured, scenario.app, stage.page);
    } catch (error) {
      if (!this.isOver) this.#services.log.warn('the page has no graph', { round: this.id, cause: messageOf(error) });
      return undefined;
    }
  }

  #page({ scenario }: DrillSelection, stage: Stage, alert: Alert | undefined): Promise<Round> {
    const { channel, origin } = this.request;
    const { store, clock, notifier } = this.#services;
    const over = this.#over.signal;
    over.throwIfAborted();
    const onCall = origin.startedBy ? undefined : origin.onCall;
    const recorded = stage.cluster.source === 'recording';
    const isTooDangerous = recorded && !!this.#services.acquire && !this.request.filter.recording;
    const page = {
      round: this.id,
      onCall,
      app: scenario.app,
      symptom: stage.page,
      pageText: scenario.pageText,
      alert,
      namespace: stage.cluster.namespace,
      recorded,
      isTooDangerous,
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
          notify: (event) => notifier.deliverOrLog(channel, event),
          end: (outcome, confirms) => this.end({ outcome, confirms }),
        },
      );
    });
    return this.#paging;
  }

  /** Stores the data for the debrief's chart, before the reset destroys it. Never rejects. */
  async #saveTraffic(endedAt: number, timeoutMs: number): Promise<void> {
    const { store, log } = this.#services;
    try {
      const round = store.rounds.loadRow(this.id);
      if (!this.#staged || !round) return;
      const { selection, stage } = this.#staged;
      const history = await Promise.race([stage.history(), sleep(timeoutMs, undefined, { ref: false })]);
      const traffic =
        history && sampleTraffic(history, round.sandbox ? endedAt : round.pagedAt, selection.scenario.app.customer);
      if (traffic) store.rounds.saveTraffic(this.id, traffic);
    } catch (error) {
      log.warn('the debrief has no chart', { round: this.id, cause: messageOf(error) });
    }
  }
}

function explainVoid(error: unknown, app: App): unknown {
  if (!(error instanceof InjectionError)) return error;
  const next = `Run ${commandFor('start', app)} to try another drill, or ${verifyCommand(app)} to test the drills on this cluster.`;
  return new KubedrillError(
    'drill',
    `This round is void, and nothing was scored. ${error.message} (${error.detail}) ${next}`,
  );
}
