import type { App } from '../app/app.ts';
import type { AppCatalog } from '../catalog/catalog.ts';
import type { Drill } from '../catalog/drill.ts';
import type { Clock } from '../common/clock.ts';
import { KubedrillError } from '../common/errors.ts';
import type { Random } from '../common/random.ts';
import { createJudge, type Judge } from '../judge/judge.ts';
import type { Player } from '../reply/reply.ts';
import { type Sandbox, type Sandboxes, SandboxesBusy } from '../sandbox/sandbox.ts';
import type { Store } from '../store/store.ts';
import type { Log } from '../telemetry/log.ts';
import type { Meter } from '../telemetry/meter.ts';
import { Apps } from './apps.ts';
import { type DrillFilter, drawOrder, parseDrillFilter } from './draw.ts';
import type { Announce } from './events.ts';
import type { JudgeAndDrills } from './investigation.ts';
import { Notifier } from './notifier.ts';
import { REPEAT_MS, whyPractice } from './practice.ts';
import { DIAGNOSIS_LIMIT_MS, type Round } from './round.ts';
import { recordRoundMetrics } from './round-metrics.ts';
import { type Ending, Run } from './run.ts';
import type { Origin, RunRequest } from './run-request.ts';

export interface GameOptions {
  app: App;
  drills: Drill[];
  ownApps?: AppCatalog[] | undefined;
  /** The app of a command that names none. The default is `app`, the built-in one. */
  defaultApp?: string | undefined;
  store: Store;
  announce: Announce;
  /** Absent when there is no cluster, and every round is a recording. */
  sandboxes: Sandboxes | undefined;
  recordedNamespace: string;
  /** User ids. If the list is empty, everyone is an admin. */
  admins: string[];
  clock: Clock;
  random: Random;
  /** Draw recently played drills last. Off in a seeded game, whose draw must not depend on earlier rounds. */
  avoidsRepeats: boolean;
  log: Log;
  meter: Meter;
}

/** The rounds of all channels: one at a time in each. */
export class Game {
  readonly apps: Apps;
  /** The default app, and its drills. */
  readonly app: App;
  readonly drills: Drill[];
  readonly #options: GameOptions;
  readonly #judges = new Map<App, Judge>();
  readonly #notifier: Notifier;
  readonly #runs = new Set<Run>();
  #closed = false;

  constructor(options: GameOptions) {
    const { app, drills, ownApps, defaultApp } = options;
    this.apps = new Apps({ app, drills, causes: drills }, ownApps, defaultApp);
    this.app = this.apps.default.app;
    this.drills = this.apps.default.drills;
    this.#options = options;
    this.#notifier = new Notifier(options.announce, { ...options, store: options.store.rounds });
  }

  /**
   * Starts a round. Resolves when the page is sent, or the round is cancelled.
   * Without `appName`, one of the words may name the app.
   */
  async start(channel: string, origin: Origin, words: string[], appName?: string): Promise<void> {
    const { catalog, rest } = appName ? { catalog: this.apps.named(appName), rest: words } : this.apps.pick(words);
    const request = this.#request(channel, origin, parseDrillFilter(rest, catalog, this.apps.names));
    if (this.#closed)
      throw new KubedrillError('refused', 'The bot is stopping. Start the round again when the bot is back.');
    if (this.#runIn(channel)) {
      throw new KubedrillError(
        'refused',
        'A round is already running in this channel. See `/drill status`, or end it with `/drill abort`.',
      );
    }
    const { sandboxes } = this.#options;
    const acquire = sandboxes && (() => this.#acquire(sandboxes, catalog.app));
    const judging = this.#judging(catalog);
    const run = new Run(request, { ...this.#options, notifier: this.#notifier, judging, acquire });
    this.#runs.add(run);
    void run.finished.then(() => this.#runs.delete(run));
    await run.paged;
  }

  /** The app of the channel's round, or the default app if there is no round. */
  appIn(channel: string): AppCatalog {
    const app = this.#runIn(channel)?.request.filter.app;
    return app ? this.apps.named(app.name) : this.apps.default;
  }

  /** The channel's round, or its state if there is no round to play yet. */
  async currentRound(channel: string): Promise<Round | 'preparing' | 'idle'> {
    const run = this.#runIn(channel);
    const round = await run?.round();
    return !run || run.isOver ? 'idle' : (round ?? 'preparing');
  }

  /** Calls `act` with the channel's round. The round cannot end between the check and the call. */
  async withRound<T>(channel: string, act: (round: Round) => T): Promise<Awaited<T>> {
    const run = this.#runIn(channel);
    const round = await run?.round();
    if (!run || run.isOver) throw noRound();
    if (!round) throw new KubedrillError('refused', 'The drill is still being prepared. Wait for the page.');
    return await act(round);
  }

  /** Ends the round for a player. After the page it gets a debrief. Before the page it is cancelled silently. */
  async end(channel: string, player: Player, reason: 'gave-up' | 'aborted'): Promise<'debriefed' | 'called-off'> {
    const run = this.#runIn(channel);
    const round = await run?.round();
    if (!run || run.isOver) throw noRound();
    const { startedBy } = run.request.origin;
    const owner = startedBy ?? round?.responder;
    if (owner?.id !== player.id && !this.isAdmin(player)) {
      const who = startedBy ? `${startedBy.name}, who started this round,` : 'whoever acknowledged the page';
      throw new KubedrillError('refused', `Only ${who} or an admin can end it.`);
    }
    await run.end(round ? { outcome: reason } : { outcome: 'aborted', silent: true });
    return round ? 'debriefed' : 'called-off';
  }

  isAdmin({ id }: Player): boolean {
    const { admins } = this.#options;
    return admins.length === 0 || admins.includes(id);
  }

  /** Voids the rounds that a crashed process left in these channels, and announces each end that was not delivered. */
  async catchUp(serves: (channel: string) => boolean): Promise<void> {
    const { store, clock, meter } = this.#options;
    const running = new Set([...this.#runs].filter((run) => !run.isAnnounced).map(({ id }) => id));
    const unannounced = store.rounds.unannounced().filter(({ id, channel }) => serves(channel) && !running.has(id));
    const announcements = unannounced.map((round) => {
      if (round.endedAt !== null) return this.#notifier.announceEnd(round);
      const ended = { ...round, endedAt: clock.now(), remark: 'The bot stopped unexpectedly.' };
      store.rounds.end(round.id, 'void', ended.endedAt, ended.remark);
      recordRoundMetrics(meter, 'void', store.rounds.loadRow(round.id));
      return this.#notifier.announceEnd(ended);
    });
    await Promise.all(announcements);
  }

  /** Ends every round, and waits for the resets. */
  async close(ending: Ending): Promise<void> {
    this.#closed = true;
    await Promise.allSettled([...this.#runs].flatMap((run) => [run.end(ending), run.finished]));
  }

  /** An app's judge is built at the first guess, so that it does not delay the page, and an unplayed app has none. */
  #judging({ app, drills, causes }: AppCatalog): JudgeAndDrills {
    return {
      drills,
      causes,
      judge: (text, printed) => {
        const judge = this.#judges.get(app) ?? createJudge(app, causes);
        this.#judges.set(app, judge);
        return judge(text, printed);
      },
    };
  }

  #request(channel: string, origin: Origin, filter: DrillFilter): RunRequest {
    const { store, random, avoidsRepeats, clock } = this.#options;
    const now = clock.now();
    const starter = origin.startedBy?.id;
    const seen = store.history.lastPlayed(channel, starter, now - REPEAT_MS, filter.app.name);
    const abandonedRound =
      starter !== undefined && store.history.abandonedRound(channel, starter, now - DIAGNOSIS_LIMIT_MS);
    return {
      channel,
      origin,
      filter: { ...filter, drills: drawOrder(filter.drills, avoidsRepeats ? seen : [], random) },
      whyPractice: ({ scenario, sandbox }) => {
        const lastSeen = seen.find(({ drill }) => drill === scenario.id);
        // Whoever knows the seed knows the drill, so a seeded round counts as named.
        return whyPractice({
          recorded: !sandbox,
          named: filter.named || !avoidsRepeats,
          lastSeen,
          abandonedRound,
          now,
        });
      },
    };
  }

  #runIn(channel: string): Run | undefined {
    return [...this.#runs].find((run) => run.request.channel === channel && !run.isOver);
  }

  /** Claims a sandbox. If all are busy but one is being reset, waits for that reset. */
  async #acquire(sandboxes: Sandboxes, app: App): Promise<Sandbox> {
    for (;;) {
      const resets = [...this.#runs]
        .filter((run) => run.isResetting && run.request.filter.app === app)
        .map((run) => run.finished);
      try {
        return await sandboxes.acquire(app);
      } catch (error) {
        if (!(error instanceof SandboxesBusy) || resets.length === 0) throw error;
        await Promise.race(resets);
      }
    }
  }
}

function noRound(): KubedrillError {
  return new KubedrillError('refused', 'No round is running here. Start one with `/drill start`.');
}
