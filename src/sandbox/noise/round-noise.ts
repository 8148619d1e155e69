import { setTimeout as sleep } from 'node:timers/promises';
import { type HarmlessChange, NODE_POOL_CAUSE, type Noise, WORKLOAD_KINDS } from '../../app/app.ts';
import type { Scenario } from '../../catalog/drill.ts';
import type { Cluster, Patch, WriteOptions } from '../../cluster/cluster.ts';
import { type Kind, kinds } from '../../cluster/kinds.ts';
import type { Deployment, KubeObject } from '../../cluster/objects.ts';
import type { Random } from '../../common/random.ts';
import { runKubectl } from '../../kubectl/kubectl.ts';
import { DRILLABLE_LABEL, drillableNodes, isAvailable } from '../nodes.ts';
import { awaitFaultyPods, changesToCarry, isRelease } from './faulty-release.ts';
import { canRollHarmlessly, type NoisePlan, planNoise } from './plan.ts';
import {
  between,
  changesFor,
  drawChanges,
  hasChange,
  isAdmitted,
  mergeTemplate,
  patchTo,
  type Release,
  releaseOf,
} from './release.ts';
import { rollOut } from './rolling-release.ts';

/** A fault in one of these could break any new pod, so no harmless release runs beside it or after it. */
const SHARED: Kind[] = [kinds.secrets, kinds.configMaps, kinds.resourceQuotas, kinds.serviceAccounts, kinds.nodes];
const EDIT_CHANCE = 0.5;
const RESTART_CHANCE = 0.12;
const NODE_POOL_CHANCE = 0.3;
/** Kubernetes gives ages in whole seconds. */
const VISIBLY_LATER_MS = 1200;

/** Node drills add this selector, so harmless releases add it too. */
const NODE_POOL: HarmlessChange = {
  cause: NODE_POOL_CAUSE,
  env: {},
  annotations: {},
  container: {},
  pod: { nodeSelector: { [DRILLABLE_LABEL]: 'true' } },
};

interface RoundNoiseOptions {
  scenario: Scenario;
  noise: Noise;
  random: Random;
  signal: AbortSignal;
}

/** The harmless changes around one round's fault. Call `begin`, inject through `forFault`, and call `finish`. */
export class RoundNoise {
  /** Healthy versions of objects, which a fix may go back to. */
  readonly harmlessVersions: KubeObject[] = [];
  readonly #cluster: Cluster;
  readonly #options: RoundNoiseOptions;
  readonly #redHerrings: string[] = [];
  /** What each workload that the drill has released would be without the fault. */
  readonly #healthy = new Map<string, KubeObject>();
  #plan: NoisePlan = { first: [], before: [], after: [] };
  #rollingOut: Promise<unknown> = Promise.resolve();
  #isFaultShared = false;

  constructor(cluster: Cluster, options: RoundNoiseOptions) {
    this.#cluster = cluster;
    this.#options = options;
  }

  /** Resolves when the fault may be injected. */
  async begin(): Promise<void> {
    const { scenario, random, signal } = this.#options;
    const releasable = (await this.#cluster.list<Deployment>(kinds.deployments))
      .filter((deployment) => canRollHarmlessly(scenario.app, deployment))
      .map(({ metadata }) => metadata.name);
    this.#plan = planNoise(scenario, releasable, random);
    const { first, before } = this.#plan;
    this.#rollingOut = this.#releaseAll(before, 'before');
    // Its error is thrown by `finish`.
    this.#rollingOut.catch(() => undefined);
    const headStart = before.length > 0 && sleep(VISIBLY_LATER_MS, undefined, { signal });
    await Promise.all([this.#editSettings(), this.#releaseAll(first, 'before'), headStart]);
  }

  /** Wraps the cluster that a drill writes to, so that a faulty release carries harmless changes. */
  forFault(cluster: Cluster): Cluster {
    const waitIfShared = async (kind: Kind): Promise<void> => {
      if (!SHARED.includes(kind)) return;
      this.#isFaultShared = true;
      await this.#rollingOut;
    };
    return {
      ...cluster,
      async delete(kind, name, options) {
        // No pod suffers from a quota that is gone.
        if (kind !== kinds.resourceQuotas) await waitIfShared(kind);
        return cluster.delete(kind, name, options);
      },
      patch: async <T extends KubeObject>(kind: Kind, name: string, patch: Patch, options?: WriteOptions) => {
        await waitIfShared(kind);
        const carrying = WORKLOAD_KINDS.includes(kind) && (await this.#withHarmlessChanges(cluster, kind, name, patch));
        return cluster.patch<T>(kind, name, carrying || patch, options);
      },
    };
  }

  /** Resolves when every release has ended, with what the debrief should say of the noise. */
  async finish(): Promise<string[]> {
    const { scenario, signal } = this.#options;
    // What breaks a drill that is only recorded is outside its lines, and may be anywhere.
    const after = this.#isFaultShared || scenario.needs.includes('rec') ? [] : this.#plan.after;
    const later = async (): Promise<void> => {
      await awaitFaultyPods(this.#cluster, scenario.victim, signal);
      await sleep(VISIBLY_LATER_MS, undefined, { signal });
      await this.#releaseAll(after, 'after');
    };
    await Promise.all([this.#rollingOut, after.length > 0 && later()]);
    return [...this.#redHerrings, ...(await this.#warnings())];
  }

  async #editSettings(): Promise<void> {
    const { noise, random } = this.#options;
    const made: string[] = [];
    const cluster: Cluster = {
      ...this.#cluster,
      patch: async <T extends KubeObject>(...write: Parameters<Cluster['patch']>) => {
        const edited = await this.#cluster.patch<T>(...write);
        this.harmlessVersions.push(edited);
        return edited;
      },
    };
    for (const { cause, run } of noise.edits.filter(() => random() < EDIT_CHANCE)) {
      // A policy of the cluster may refuse one, and the round needs none of them.
      const { exitCode } = await runKubectl(run, { cluster, access: 'author' });
      if (exitCode === 0) made.push(cause);
    }
    if (made.length > 0) this.#redHerrings.push(`Harmless config changes: ${made.join('; ')}.`);
  }

  async #releaseAll(components: string[], when: 'before' | 'after'): Promise<void> {
    const { scenario, noise, signal } = this.#options;
    const releases = components.map(async (name) => {
      const from = await this.#cluster.get<Deployment>(kinds.deployments, name);
      const { workload: to, cause } = await this.#drawRelease(from);
      this.harmlessVersions.push(from, to);
      const outcome = await rollOut(this.#cluster, { from, to, drain: noise.drain }, signal);
      if (outcome === 'skipped') return;
      const time = scenario.victim ? `just ${when} the fault` : 'just before the page';
      const remark = outcome === 'released' ? '' : ' Its pods could not start, so it was taken back.';
      this.#redHerrings.push(`${name} had a harmless rollout ${time}: "${cause}".${remark}`);
    });
    await Promise.all(releases);
  }

  async #drawRelease(workload: Deployment): Promise<Release<Deployment>> {
    const { noise, random } = this.#options;
    if (random() < RESTART_CHANCE) {
      const now = new Date(this.#cluster.now()).toISOString().replace(/\.\d+/, '');
      const annotations = { 'kubectl.kubernetes.io/restartedAt': now };
      return { workload: mergeTemplate(workload, { metadata: { annotations } }), cause: 'rollout restart' };
    }
    const moves = random() < NODE_POOL_CHANCE && (await this.#mayMove(workload)) ? [NODE_POOL] : [];
    const changes = drawChanges(workload, changesFor(noise, workload), between(1, 2, random) - moves.length, random);
    return releaseOf(workload, [...changes, ...moves], noise, random);
  }

  /** Whether the workload can run on the nodes that drills may change, and this round's fault will not notice. */
  async #mayMove({ metadata }: Deployment): Promise<boolean> {
    const { needs } = this.#options.scenario;
    if (needs.includes('node') || needs.includes('rec') || this.#plan.first.includes(metadata.name)) return false;
    return (await drillableNodes(this.#cluster))?.some((node) => isAvailable(this.#cluster, node)) ?? false;
  }

  /** The same write with harmless changes added, if it releases a workload. */
  async #withHarmlessChanges(cluster: Cluster, kind: Kind, name: string, patch: Patch): Promise<Patch | undefined> {
    const { noise, random, scenario } = this.#options;
    if (!(name in scenario.app.components)) return undefined;
    const before = await cluster.get(kind, name);
    const faulty = await cluster.patch(kind, name, patch, { dryRun: true });
    if (!isRelease(before, faulty, random)) return undefined;
    // A drill may release a workload twice, and the second release must keep clear of the first fault too.
    const healthy = this.#healthy.get(name) ?? before;
    const changes = changesToCarry({ healthy, faulty }, noise, random);
    const { workload, cause } = releaseOf(faulty, changes, noise, random);
    if (!(await isAdmitted(cluster, kind, name, patchTo(workload)))) return undefined;
    const withoutFault = releaseOf(healthy, changes, noise, random).workload;
    this.#healthy.set(name, withoutFault);
    this.harmlessVersions.push(withoutFault);
    this.#redHerrings.push(`The change-cause of a release of ${name} names only its harmless part: "${cause}".`);
    return patchTo(workload);
  }

  async #warnings(): Promise<string[]> {
    const { noise } = this.#options;
    const workloads = (await Promise.all(WORKLOAD_KINDS.map((kind) => this.#cluster.list(kind)))).flat();
    return noise.changes.flatMap((change) => {
      const having = workloads.filter((each) => changesFor(noise, each).includes(change) && hasChange(each, change));
      const names = having.map(({ metadata }) => metadata.name).join(', ');
      return change.warning && names ? [change.warning.replace('{components}', names)] : [];
    });
  }
}
