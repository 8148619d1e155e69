import type { App } from '../app/app.ts';
import type { Cluster } from '../cluster/cluster.ts';
import type { KubeObject } from '../cluster/objects.ts';
import { type Clock, MINUTE } from '../common/clock.ts';
import { KubedrillError, messageOf } from '../common/errors.ts';
import type { Log } from '../telemetry/log.ts';
import { appVersion } from './installation.ts';
import { appNameOf, NoSandboxForApp, requireSandbox, SandboxGone } from './label.ts';
import { leaseState } from './lease.ts';
import { type AcquireOptions, acquireSandbox, type LiveSandbox } from './live-sandbox.ts';
import { settingsFor } from './platform/settings.ts';
import { type Sandboxes, SandboxesBusy } from './sandbox.ts';

const RETRY_MS = MINUTE;

/** A sandbox has gone out of use, for this reason, or is back in use. */
export interface SandboxStatusChange {
  namespace: string;
  reason: string | undefined;
}

export interface PoolOptions extends Pick<AcquireOptions, 'app' | 'lineage' | 'outOfTime' | 'platform'> {
  /** The apps that sandboxes may run, besides `app`. */
  ownApps?: App[];
  clock: Clock;
  log?: Log;
  onStatusChange?(news: SandboxStatusChange): void;
  onFailedReset?(): void;
}

/** Refuses at once a sandbox that is missing or lacks the label. */
export async function openPool(clusters: Cluster[], options: PoolOptions): Promise<SandboxPool> {
  await Promise.all(clusters.map(requireSandbox));
  return new SandboxPool(clusters, options);
}

/** Hands out the first sandbox that is free and works. One whose reset failed is not used until a reset succeeds. */
export class SandboxPool implements Sandboxes {
  readonly #clusters: Cluster[];
  readonly #options: PoolOptions;
  readonly #outOfUse = new Map<Cluster, { reason: string; retryAt: number; isGone: boolean }>();
  /** Those that the last check could not find. */
  readonly #missed = new Set<Cluster>();
  readonly #resetting = new Map<Cluster, Promise<void>>();
  /** The app that each was set up for, when it was last seen. */
  readonly #appNames = new Map<Cluster, string>();

  constructor(clusters: Cluster[], options: PoolOptions) {
    this.#clusters = clusters;
    this.#options = options;
  }

  get outOfUse(): string[] {
    return [...this.#outOfUse.keys()].map(({ namespace }) => namespace);
  }

  async acquire(app = this.#options.app): Promise<LiveSandbox> {
    const clusters = await this.#sandboxesOf(app);
    if (clusters.length === 0) throw new NoSandboxForApp(app.name, this.#clusters);
    const resets = (): Promise<void>[] => clusters.flatMap((cluster) => this.#resetting.get(cluster) ?? []);
    for (;;) {
      const resetting = resets();
      const failures: unknown[] = [];
      const doubtfulLast = clusters.toSorted((a, b) => +this.#outOfUse.has(a) - +this.#outOfUse.has(b));
      for (const cluster of doubtfulLast.filter((each) => !this.#resetting.has(each))) {
        const sandbox = await this.#acquire(cluster, app).catch((error: unknown) => void failures.push(error));
        if (sandbox) return sandbox;
      }
      resetting.push(...resets());
      if (resetting.length > 0) await Promise.race(resetting);
      else throw failures.length === clusters.length ? failures[0] : new SandboxesBusy(clusters);
    }
  }

  /** Resets each free sandbox that needs it, after a crash, a failed reset or an upgrade. Never rejects. */
  async resetIdle(): Promise<void> {
    const resets = this.#clusters.map(async (cluster) => {
      const app = await this.#appToReset(cluster);
      if (!app || this.#resetting.has(cluster)) return;
      const work = this.#acquire(cluster, app)
        .then((sandbox) => sandbox?.release())
        .catch((error: unknown) => this.#logIfUnexpected(error))
        .finally(() => this.#resetting.delete(cluster));
      this.#resetting.set(cluster, work);
      await work;
    });
    await Promise.all(resets);
  }

  /** Resolves when the resets that `resetIdle` began have ended. */
  async settled(): Promise<void> {
    await Promise.all(this.#resetting.values());
  }

  /** Throws unless some sandbox can be reached and is in use. */
  async probe(): Promise<void> {
    const usable = this.#clusters.filter((cluster) => !this.#outOfUse.has(cluster));
    await Promise.any(usable.map(requireSandbox)).catch(({ errors: [first] }: AggregateError) => {
      throw first ?? new KubedrillError('sandbox', 'every sandbox is out of use');
    });
  }

  /** One that has never been seen counts too, so that its error reaches the player. */
  async #sandboxesOf({ name }: App): Promise<Cluster[]> {
    await Promise.allSettled(this.#clusters.map((cluster) => this.#look(cluster)));
    return this.#clusters.filter((cluster) => (this.#appNames.get(cluster) ?? name) === name);
  }

  async #look(cluster: Cluster): Promise<KubeObject> {
    const namespace = await requireSandbox(cluster);
    this.#appNames.set(cluster, appNameOf(namespace));
    return namespace;
  }

  /** The sandbox's app, if it needs a reset. The sandbox of an app that this bot does not have is left alone. */
  async #appToReset(cluster: Cluster): Promise<App | undefined> {
    try {
      const namespace = await this.#look(cluster);
      const settings = settingsFor(namespace, this.#options.platform);
      const app = [this.#options.app, ...(this.#options.ownApps ?? [])].find(
        ({ name }) => name === appNameOf(namespace),
      );
      this.#missed.delete(cluster);
      if (this.#outOfUse.get(cluster)?.isGone) this.#note(cluster, undefined);
      if (!app) return undefined;
      const { held, left } = await leaseState(cluster, this.#options);
      const isReset = !!left?.startsWith(appVersion(app, settings));
      if (isReset) this.#note(cluster, undefined);
      return held || isReset || this.#waitingToRetry(cluster) ? undefined : app;
    } catch (error) {
      // An API server that has just started refuses everything for a moment, so one miss proves nothing.
      if (error instanceof SandboxGone && this.#missed.has(cluster)) this.#note(cluster, error);
      if (error instanceof SandboxGone) this.#missed.add(cluster);
      this.#logIfUnexpected(error);
      return undefined;
    }
  }

  #waitingToRetry(cluster: Cluster): string | undefined {
    const trouble = this.#outOfUse.get(cluster);
    return trouble && trouble.retryAt > this.#options.clock.now() ? trouble.reason : undefined;
  }

  async #acquire(cluster: Cluster, app: App): Promise<LiveSandbox | undefined> {
    const reason = this.#waitingToRetry(cluster);
    if (reason)
      throw new KubedrillError(
        'sandbox',
        `${cluster.namespace} is out of use, and is tried again every minute. ${reason}`,
      );
    return acquireSandbox(cluster, {
      ...this.#options,
      app,
      neighbours: this.#clusters.filter((other) => other !== cluster),
      onReset: (failure) => {
        if (failure) this.#options.onFailedReset?.();
        if (failure) this.#logIfUnexpected(failure);
        this.#note(cluster, failure);
      },
    });
  }

  #note(cluster: Cluster, failure: unknown): void {
    const { clock, onStatusChange } = this.#options;
    const reason = failure === undefined ? undefined : messageOf(failure);
    const isNews = this.#outOfUse.has(cluster) !== (reason !== undefined);
    if (reason === undefined) this.#outOfUse.delete(cluster);
    else
      this.#outOfUse.set(cluster, { reason, retryAt: clock.now() + RETRY_MS, isGone: failure instanceof SandboxGone });
    try {
      if (isNews) onStatusChange?.({ namespace: cluster.namespace, reason });
    } catch (error) {
      this.#options.log?.error('could not pass on news of a sandbox', error, { sandbox: cluster.namespace });
    }
  }

  /** Logs a bug with its stack. The cluster's own errors are shown to whoever next asks for the sandbox. */
  #logIfUnexpected(error: unknown): void {
    if (!(error instanceof KubedrillError) && !this.#options.outOfTime?.aborted)
      this.#options.log?.error('could not reset a sandbox', error);
  }
}
