import type { App } from '../app/app.ts';
import type { Scenario } from '../catalog/drill.ts';
import type { Cluster } from '../cluster/cluster.ts';
import { kinds } from '../cluster/kinds.ts';
import type { KubeObject } from '../cluster/objects.ts';
import { abortable } from './abortable-cluster.ts';
import { FailedDrills } from './failed-drills.ts';
import { addHarmlessVersion, takeBaseline } from './fix/baseline.ts';
import { repairOf } from './fix/repair.ts';
import { guardWrites } from './fix/write-guard.ts';
import { withFreshEvents } from './fresh-events.ts';
import { appProblems, hasRestartedPods } from './health.ts';
import { endingHungPods } from './hung-pods.ts';
import { awaitEvidence } from './inject.ts';
import { type Installation, installedAt, installedPassword, planInstallation } from './installation.ts';
import { appNameOf, NoSandboxForApp, requireSandbox, SandboxGone } from './label.ts';
import { type LeaseOptions, type SandboxLease, tryAcquireLease } from './lease.ts';
import { type Collector, startMeasuring } from './measure/collector.ts';
import { measurePage } from './measured-page.ts';
import { whyMissing } from './needs.ts';
import { guardNodes, undoNodeChanges } from './nodes.ts';
import { injectWithNoise } from './noise/inject-with-noise.ts';
import { takesNoise } from './noise/plan.ts';
import { whyNotIsolated } from './own-app/isolation.ts';
import { keepingIsolation } from './own-app/keep-isolation.ts';
import { adaptWrites } from './platform/adapt.ts';
import { policyObjections, whyPolicyForbids } from './platform/preflight.ts';
import { type PlatformSettings, settingsFor } from './platform/settings.ts';
import { reset } from './reset.ts';
import { withinRole } from './role-guard.ts';
import type { Sandbox, Stage } from './sandbox.ts';
import { readHistory } from './traffic.ts';
import { pollUntilEmpty, retry } from './wait.ts';

const EVIDENCE_TIMEOUT_MS = 180_000;
/** Many drills do not show on a given app, and `verify` waits for each of those. */
const OWN_APP_EVIDENCE_TIMEOUT_MS = 100_000;
const HICCUP_MS = 3000;

export interface AcquireOptions extends LeaseOptions {
  /** The app that the sandbox runs. */
  app: App;
  /** Installs the app again, even if it is healthy. */
  reinstall?: boolean;
  /** The other sandboxes on the same nodes. */
  neighbours?: Cluster[];
  /** Each setting wins over the one that `setup` kept in the sandbox. */
  platform?: PlatformSettings | undefined;
  /** Stops a reset and releases the Lease. The next holder completes the reset. */
  outOfTime?: AbortSignal | undefined;
  /** Called after each reset that was not stopped, with its error if it failed. */
  onReset?(failure?: unknown): void;
}

/** Takes a sandbox's Lease, and makes its app healthy. Undefined when someone else holds it. */
export async function acquireSandbox(cluster: Cluster, options: AcquireOptions): Promise<LiveSandbox | undefined> {
  const namespace = await requireSandbox(cluster);
  if (appNameOf(namespace) !== options.app.name) throw new NoSandboxForApp(options.app.name, [cluster]);
  const lease = await tryAcquireLease(cluster, options);
  if (!lease) return undefined;
  try {
    const left = options.force || options.reinstall ? undefined : await leftHealthy(cluster, namespace, lease, options);
    return new LiveSandbox(cluster, left ?? (await resetHeld(cluster, lease, options)), lease, options);
  } catch (error) {
    await lease.release(undefined).catch(() => undefined);
    throw error;
  }
}

/** The app that the last holder left, unless it needs a reset: it is outdated, unhealthy, or could not start again. */
async function leftHealthy(
  cluster: Cluster,
  namespace: KubeObject,
  { found }: SandboxLease,
  { app, platform }: AcquireOptions,
): Promise<Installation | undefined> {
  const password = found && (await installedPassword(cluster, app));
  if (password === undefined) return undefined;
  const installation = await planInstallation(cluster, namespace, app, settingsFor(namespace, platform), password);
  if (found !== installation.version) return undefined;
  const [hasRestarts, objections, isOpen] = await Promise.all([
    hasRestartedPods(cluster, app),
    policyObjections(cluster, installation),
    !app.isBuiltIn && whyNotIsolated(cluster, app),
  ]);
  if (hasRestarts || isOpen || objections.length > 0) return undefined;
  const problems = await pollUntilEmpty(() => appProblems(cluster, installation), { timeoutMs: HICCUP_MS });
  return problems.length === 0 ? installation : undefined;
}

async function resetHeld(cluster: Cluster, lease: SandboxLease, options: AcquireOptions): Promise<Installation> {
  const { app, outOfTime, onReset, platform } = options;
  const abandoned = AbortSignal.any([lease.lost, ...(outOfTime ? [outOfTime] : [])]);
  let installation: Installation;
  try {
    // Someone else's round may be in the sandbox by now, if this process stalled for long enough.
    await retry('Could not renew the Lease', lease.renew);
    installation = await reset(abortable(abandoned, cluster), app, platform);
  } catch (error) {
    if (lease.lost.aborted) await undoWhatOutlivesTheNamespace(cluster);
    if (!abandoned.aborted) onReset?.(error);
    throw error;
  }
  onReset?.();
  return installation;
}

async function undoWhatOutlivesTheNamespace(cluster: Cluster): Promise<void> {
  const isGone = await requireSandbox(cluster).catch((error: unknown) => error instanceof SandboxGone);
  if (isGone === true) await undoNodeChanges(cluster);
}

export class LiveSandbox implements Sandbox {
  readonly namespace: string;
  readonly lost: AbortSignal;
  readonly failedDrills: FailedDrills;
  readonly #cluster: Cluster;
  readonly #lease: SandboxLease;
  readonly #options: AcquireOptions;
  readonly #neighbourLeases: SandboxLease[] = [];
  #installation: Installation;
  #isReset = true;
  #measuring: AbortController | undefined;

  constructor(cluster: Cluster, installation: Installation, lease: SandboxLease, options: AcquireOptions) {
    this.namespace = cluster.namespace;
    this.lost = lease.lost;
    this.#cluster = cluster;
    this.#installation = installation;
    this.#lease = lease;
    this.#options = options;
    this.failedDrills = new FailedDrills([cluster, ...(options.neighbours ?? [])], installation.baseVersion);
  }

  async reserve(scenario: Scenario): Promise<string | undefined> {
    const cluster = this.#guarded(this.#cluster);
    for (const need of scenario.needs) {
      const reason = await whyMissing[need](cluster, scenario.app);
      if (reason) return reason;
    }
    const reason = await whyPolicyForbids(cluster, this.#installation, scenario);
    return reason ?? (scenario.needs.includes('node') ? this.#holdNeighbours() : undefined);
  }

  async stage(scenario: Scenario, over: AbortSignal, onInjected?: () => void): Promise<Stage> {
    const signal = AbortSignal.any([over, this.lost]);
    if (scenario.app.noise && !takesNoise(scenario)) await this.#installWithoutHistory();
    const guarded = this.#guarded(abortable(signal, this.#cluster));
    const cluster = withFreshEvents(guarded, await installedAt(this.#cluster, this.#installation));
    const { app, platform } = this.#installation;
    const collector = await this.#startMeasuring(signal);
    const baseline = await takeBaseline(cluster, this.#installation);
    this.markTouched();
    // Events from before the round are not its evidence.
    await cluster.deleteAll(kinds.events);
    const injection = await injectWithNoise(adaptWrites(cluster, platform), scenario, { signal, onInjected });
    const { faultMark, redHerrings, harmlessVersions } = injection;
    for (const version of harmlessVersions) addHarmlessVersion(baseline, version);
    const timeoutMs = scenario.isShipped && !app.isBuiltIn ? OWN_APP_EVIDENCE_TIMEOUT_MS : EVIDENCE_TIMEOUT_MS;
    await awaitEvidence(cluster, scenario, faultMark, { timeoutMs, signal });
    const page = scenario.page === 'any' ? await measurePage(cluster, app, faultMark, signal) : scenario.page;
    let isDiagnosed = false;
    const repair = {
      ...repairOf(cluster, this.#installation, scenario),
      noteDiagnosis: () => (isDiagnosed = true),
    };
    // A player's requests and limits go to the cluster as they were typed.
    const forPlayers = adaptWrites(endingHungPods(cluster), { ...platform, resources: undefined });
    return {
      cluster: guardWrites(forPlayers, baseline, () => isDiagnosed),
      page,
      repair: scenario.fix.length > 0 ? repair : undefined,
      history: () => readHistory(this.#cluster, app, faultMark, collector.customerLog()),
      measurements: () => collector.read(),
      faultMark,
      redHerrings,
    };
  }

  /** From now on, releasing it takes a reset. */
  markTouched(): void {
    this.#isReset = false;
  }

  async reset(): Promise<void> {
    this.#measuring?.abort();
    try {
      if (!this.#isReset) this.#installation = await resetHeld(this.#cluster, this.#lease, this.#options);
      this.#isReset = true;
    } finally {
      await this.#releaseNeighbours();
    }
  }

  async release(): Promise<void> {
    try {
      await this.reset();
    } finally {
      await this.#lease.release(this.#isReset ? this.#installation.version : undefined);
    }
  }

  /** The limits that hold for drills and players alike. */
  #guarded(cluster: Cluster): Cluster {
    const { app } = this.#options;
    const guarded = guardNodes(withinRole(cluster, app));
    return app.isBuiltIn ? guarded : keepingIsolation(guarded, app);
  }

  /** Measures until the round is over or the sandbox is reset. It must begin before any pod is replaced. */
  #startMeasuring(over: AbortSignal): Promise<Collector> {
    this.#measuring?.abort();
    this.#measuring = new AbortController();
    const signal = AbortSignal.any([over, this.#measuring.signal]);
    return startMeasuring(abortable(signal, this.#cluster), this.#installation.app, signal);
  }

  /** For a drill that counts on the app exactly as its manifests have it. */
  async #installWithoutHistory(): Promise<void> {
    this.markTouched();
    const app = { ...this.#options.app, noise: undefined };
    this.#installation = await resetHeld(this.#cluster, this.#lease, { ...this.#options, app });
  }

  /** Nodes are shared, so a node drill holds every sandbox while it runs. */
  async #holdNeighbours(): Promise<string | undefined> {
    for (const neighbour of this.#options.neighbours ?? []) {
      const lease = await tryAcquireLease(neighbour, this.#options);
      if (!lease) {
        await this.#releaseNeighbours();
        return 'a node drill needs the cluster to itself, and another round is running';
      }
      this.#neighbourLeases.push(lease);
    }
    return undefined;
  }

  async #releaseNeighbours(): Promise<void> {
    await Promise.all(this.#neighbourLeases.splice(0).map((lease) => lease.release(lease.found)));
  }
}
