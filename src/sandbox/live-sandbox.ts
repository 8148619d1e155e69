import type { Scenario } from '../catalog/drill.ts';
import type { Cluster } from '../cluster/cluster.ts';
import { kinds } from '../cluster/kinds.ts';
import type { KubeObject } from '../cluster/objects.ts';
import { FailedDrills } from './failed-drills.ts';
import { repairOf } from './fix/repair.ts';
import { guardWrites, takeBaseline } from './fix/write-guard.ts';
import { withFreshEvents } from './fresh-events.ts';
import { hasScars, shopProblems } from './health.ts';
import { endingHungPods } from './hung-pods.ts';
import { awaitEvidence, inject } from './inject.ts';
import { requireSandbox, SandboxGone } from './label.ts';
import { type Claim, type Claimant, tryClaim } from './lease.ts';
import { whyUnmet } from './needs.ts';
import { guardNodes, undoNodeChanges } from './nodes.ts';
import { adaptWrites } from './platform/adapt.ts';
import { policyObjections, whyPolicyForbids } from './platform/preflight.ts';
import { type PlatformSettings, settingsFor } from './platform/settings.ts';
import { reset } from './reset.ts';
import { withinRole } from './role-guard.ts';
import { describeShop, installedAt, installedPassword, type Shop } from './shop.ts';
import type { Sandbox, Stage } from './stage.ts';
import { markTraffic, readHistory } from './traffic.ts';
import { until } from './until.ts';
import { persevere, waitForNone } from './wait.ts';

const EVIDENCE_TIMEOUT_MS = 180_000;
const HICCUP_MS = 3000;

export interface ClaimOptions extends Claimant {
  /** The other sandboxes on the same nodes. */
  neighbours?: Cluster[];
  /** Each setting wins over the one that `setup` kept in the sandbox. */
  platform?: PlatformSettings | undefined;
  /** Gives up a reset, and leaves the claim so that the next holder completes it. */
  outOfTime?: AbortSignal | undefined;
  /** Hears of each reset that ran to its end: with nothing if it worked. */
  onReset?(failure?: unknown): void;
}

/** Claims a sandbox, and makes its shop healthy. Undefined when it is taken. */
export async function claimSandbox(cluster: Cluster, options: ClaimOptions = {}): Promise<LiveSandbox | undefined> {
  const namespace = await requireSandbox(cluster);
  const claim = await tryClaim(cluster, options);
  if (!claim) return undefined;
  try {
    const left = options.force ? undefined : await shopLeftHealthy(cluster, namespace, claim, options);
    return new LiveSandbox(cluster, left ?? (await resetClaimed(cluster, claim, options)), claim, options);
  } catch (error) {
    await claim.release(undefined).catch(() => undefined);
    throw error;
  }
}

/** The shop that the last holder left, unless it needs a reset: it is outdated, unhealthy, or could not start again. */
async function shopLeftHealthy(
  cluster: Cluster,
  namespace: KubeObject,
  { found }: Claim,
  { platform }: ClaimOptions,
): Promise<Shop | undefined> {
  const password = found && (await installedPassword(cluster));
  if (!password) return undefined;
  const shop = await describeShop(cluster, namespace, settingsFor(namespace, platform), password);
  if (found !== shop.version) return undefined;
  const [isScarred, objections] = await Promise.all([hasScars(cluster), policyObjections(cluster, shop.manifests)]);
  if (isScarred || objections.length > 0) return undefined;
  const problems = await waitForNone(() => shopProblems(cluster, shop), { timeoutMs: HICCUP_MS });
  return problems.length === 0 ? shop : undefined;
}

async function resetClaimed(cluster: Cluster, claim: Claim, options: ClaimOptions): Promise<Shop> {
  const { outOfTime, onReset, platform } = options;
  const abandoned = AbortSignal.any([claim.lost, ...(outOfTime ? [outOfTime] : [])]);
  let shop: Shop;
  try {
    // Someone else's round may be in the sandbox by now, if this process stalled for long enough.
    await persevere('Could not renew the claim', claim.renew);
    shop = await reset(until(abandoned, cluster), platform);
  } catch (error) {
    if (claim.lost.aborted) await undoWhatOutlivesTheNamespace(cluster);
    if (!abandoned.aborted) onReset?.(error);
    throw error;
  }
  onReset?.();
  return shop;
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
  readonly #claim: Claim;
  readonly #options: ClaimOptions;
  readonly #neighbourClaims: Claim[] = [];
  #shop: Shop;
  #whole = true;

  constructor(cluster: Cluster, shop: Shop, claim: Claim, options: ClaimOptions) {
    this.namespace = cluster.namespace;
    this.lost = claim.lost;
    this.#cluster = cluster;
    this.#shop = shop;
    this.#claim = claim;
    this.#options = options;
    this.failedDrills = new FailedDrills([cluster, ...(options.neighbours ?? [])], shop.baseVersion);
  }

  async reserve(scenario: Scenario): Promise<string | undefined> {
    const cluster = guardNodes(withinRole(this.#cluster));
    for (const need of scenario.needs) {
      const reason = await whyUnmet[need](cluster);
      if (reason) return reason;
    }
    const reason = await whyPolicyForbids(cluster, this.#shop, scenario);
    return reason ?? (scenario.needs.includes('node') ? this.#claimNeighbours() : undefined);
  }

  async stage(scenario: Scenario, over: AbortSignal, onInjected?: () => void): Promise<Stage> {
    const signal = AbortSignal.any([over, this.lost]);
    const guarded = guardNodes(withinRole(until(signal, this.#cluster)));
    const cluster = withFreshEvents(guarded, await installedAt(this.#cluster));
    const { platform } = this.#shop;
    const [baseline, faultMark] = await Promise.all([takeBaseline(cluster, this.#shop), markTraffic(cluster)]);
    this.markTouched();
    // What the idle shop has been through is no part of this round's evidence.
    await cluster.deleteAll(kinds.events);
    await inject(adaptWrites(cluster, platform), scenario, signal);
    onInjected?.();
    await awaitEvidence(cluster, scenario, faultMark, { timeoutMs: EVIDENCE_TIMEOUT_MS, signal });
    let writes = 0;
    const repair = { ...repairOf(cluster, this.#shop, scenario), writes: () => writes };
    // A player's requests and limits go to the cluster as they were typed.
    const forPlayers = adaptWrites(endingHungPods(cluster), { ...platform, resources: undefined });
    return {
      cluster: guardWrites(forPlayers, baseline, () => (writes += 1)),
      repair: scenario.fix.length > 0 ? repair : undefined,
      history: () => readHistory(this.#cluster, faultMark),
      faultMark,
    };
  }

  /** From now on, releasing it takes a reset. */
  markTouched(): void {
    this.#whole = false;
  }

  async reset(): Promise<void> {
    try {
      if (!this.#whole) this.#shop = await resetClaimed(this.#cluster, this.#claim, this.#options);
      this.#whole = true;
    } finally {
      await this.#releaseNeighbours();
    }
  }

  async release(): Promise<void> {
    try {
      await this.reset();
    } finally {
      await this.#claim.release(this.#whole ? this.#shop.version : undefined);
    }
  }

  /** Nodes are shared, so a node drill holds every sandbox while it runs. */
  async #claimNeighbours(): Promise<string | undefined> {
    for (const neighbour of this.#options.neighbours ?? []) {
      const claim = await tryClaim(neighbour, this.#options);
      if (!claim) {
        await this.#releaseNeighbours();
        return 'a node drill needs the cluster to itself, and another round is running';
      }
      this.#neighbourClaims.push(claim);
    }
    return undefined;
  }

  async #releaseNeighbours(): Promise<void> {
    await Promise.all(this.#neighbourClaims.splice(0).map((claim) => claim.release(claim.found)));
  }
}
