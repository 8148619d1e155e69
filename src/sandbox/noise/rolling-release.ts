import pRetry, { type RetryContext } from 'p-retry';
import { type Cluster, type ExecResult, hasStatus, type Patch } from '../../cluster/cluster.ts';
import { kinds } from '../../cluster/kinds.ts';
import type { Deployment, Pod } from '../../cluster/objects.ts';
import { selectorText } from '../../cluster/selectors.ts';
import { pollUntilEmpty, retry, type WaitOptions } from '../wait.ts';
import { isAdmitted, patchTo, templateOf } from './release.ts';

/** An old pod goes only when a new one is ready. */
const NO_DOWNTIME = { type: 'RollingUpdate', rollingUpdate: { maxSurge: '100%', maxUnavailable: 0 } };
/** A pod with no readiness probe counts as ready before it can work, so the old pods stay this much longer. */
const UNPROBED_START_SECONDS = 4;
const WHILE_BUSY = {
  retries: 2,
  minTimeout: 200,
  shouldRetry: ({ error }: RetryContext): boolean => hasStatus(error, 429, 500, 502, 503),
};
const ROLLOUT = { timeoutMs: 60_000, everyMs: 400 };

async function podsOf(cluster: Cluster, { metadata, spec }: Deployment): Promise<Pod[]> {
  // Another workload's pods may have the same labels.
  const isOwn = ({ metadata: { ownerReferences: [owner] = [] } }: Pod): boolean =>
    (owner?.name.replace(/-[^-]+$/, '') ?? metadata.name) === metadata.name;
  return (await cluster.list<Pod>(kinds.pods, { labelSelector: selectorText(spec?.selector) })).filter(isOwn);
}

function cannotStart({ status }: Deployment, pods: Pod[]): boolean {
  const conditions = [...(status?.conditions ?? []), ...pods.flatMap((pod) => pod.status?.conditions ?? [])];
  return conditions.some(({ type, reason }) => type === 'ReplicaFailure' || reason === 'Unschedulable');
}

/** Whether the rollout ends with only new pods, all ready. It gives up at once on a pod that is refused or fits no node. */
async function completes(cluster: Cluster, { metadata: { name } }: Deployment, wait: WaitOptions): Promise<boolean> {
  let isComplete = false;
  await pollUntilEmpty(async () => {
    const current = await cluster.get<Deployment>(kinds.deployments, name);
    const pods = await podsOf(cluster, current);
    const { observedGeneration, replicas = 0, updatedReplicas = 0, readyReplicas = 0 } = current.status ?? {};
    if (observedGeneration !== current.metadata.generation) return [name];
    isComplete = [replicas, updatedReplicas, readyReplicas, pods.length].every((n) => n === current.spec?.replicas);
    return isComplete || cannotStart(current, pods) ? [] : [name];
  }, wait);
  return isComplete;
}

/** Whether the command worked in each of the Deployment's pods. A policy of the cluster may forbid `exec`. */
async function drainPods(cluster: Cluster, deployment: Deployment, command: string[]): Promise<boolean> {
  const drained = (await podsOf(cluster, deployment)).map(async ({ metadata: { name }, spec }) => {
    const run = (): Promise<ExecResult> => cluster.exec(name, spec?.containers[0]?.name ?? '', command);
    const result = await pRetry(run, WHILE_BUSY).catch(() => undefined);
    return result?.exitCode === 0;
  });
  return (await Promise.all(drained)).every(Boolean);
}

/**
 * Replaces a Deployment's pods while its customers are served, whatever its own strategy is. `drain` is run in each
 * old pod first. The release is skipped if that fails or the cluster refuses it, and taken back if its pods do not start.
 */
export async function rollOut(
  cluster: Cluster,
  { from, to, drain }: { from: Deployment; to: Deployment; drain: string[] | undefined },
  signal: AbortSignal,
): Promise<'released' | 'taken back' | 'skipped'> {
  const { name } = from.metadata;
  const isProbed = templateOf(to).spec?.containers.some(({ readinessProbe }) => readinessProbe);
  const minReadySeconds = from.spec?.minReadySeconds ?? (isProbed ? 0 : UNPROBED_START_SECONDS);
  const write = (patch: Patch): Promise<unknown> =>
    retry('Could not change the sandbox', () => cluster.patch(kinds.deployments, name, patch));
  const rolling = (version: Deployment): Patch => {
    const withoutDowntime = { ...version, spec: { ...version.spec, strategy: NO_DOWNTIME, minReadySeconds } };
    return patchTo(withoutDowntime);
  };

  if (!(await isAdmitted(cluster, kinds.deployments, name, rolling(to)))) return 'skipped';
  if (drain && !(await drainPods(cluster, from, drain))) return 'skipped';
  await write(rolling(to));
  const isReleased = await completes(cluster, from, { ...ROLLOUT, signal });
  if (!isReleased) {
    await write(rolling(from));
    await completes(cluster, from, { ...ROLLOUT, signal });
  }
  const { strategy, minReadySeconds: own = null } = from.spec ?? {};
  const spec = { strategy: { rollingUpdate: null, ...strategy }, minReadySeconds: own };
  await write({ type: 'merge', body: { spec } });
  return isReleased ? 'released' : 'taken back';
}
