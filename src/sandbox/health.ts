import type { App } from '../app/app.ts';
import type { Cluster } from '../cluster/cluster.ts';
import { kinds } from '../cluster/kinds.ts';
import type { Container, Deployment, Pod, StatefulSet } from '../cluster/objects.ts';
import type { Installation } from './installation.ts';
import type { Manifest } from './manifests.ts';
import { currentState, type LogPosition, readTraffic } from './traffic.ts';

type Workload = Deployment | StatefulSet;

function missingProbes(wanted: Container, actual: Container | undefined): string[] {
  return (['readiness', 'liveness'] as const).filter((probe) => wanted[`${probe}Probe`] && !actual?.[`${probe}Probe`]);
}

function workloadProblems({ title }: App, wanted: Workload, actual: Workload): string[] {
  const { name } = wanted.metadata;
  const needed = wanted.spec?.replicas ?? 1;
  const desired = actual.spec?.replicas ?? 1;
  const { observedGeneration, replicas = 0, readyReplicas = 0, updatedReplicas = 0 } = actual.status ?? {};
  const problems = (wanted.spec?.template.spec?.containers ?? []).flatMap((container) => {
    const running = actual.spec?.template.spec?.containers.find((each) => each.name === container.name);
    return missingProbes(container, running).map((probe) => `${name} has no ${probe} probe`);
  });
  if (desired < needed) problems.push(`${name} is scaled to ${desired}, and ${title} needs ${needed}`);
  else if (readyReplicas < desired) problems.push(`${name} has ${readyReplicas} of ${desired} pods ready`);
  else if (observedGeneration !== actual.metadata.generation || updatedReplicas < Math.max(replicas, desired)) {
    problems.push(`${name} has not finished rolling out`);
  }
  return problems;
}

/** What is wrong with the workloads among these manifests. Empty means that all are ready. */
export async function unreadyWorkloads(cluster: Cluster, app: App, manifests: Manifest[]): Promise<string[]> {
  const problems = [kinds.statefulSets, kinds.deployments, kinds.cronJobs].map(async (kind) => {
    const actual = await cluster.list<Workload>(kind);
    return manifests
      .filter((manifest) => manifest.kind === kind)
      .flatMap(({ object }) => {
        const found = actual.find(({ metadata }) => metadata.name === object.metadata.name);
        if (!found) return [`${object.metadata.name} does not exist`];
        return kind === kinds.cronJobs ? [] : workloadProblems(app, object, found);
      });
  });
  return (await Promise.all(problems)).flat();
}

export async function stuckPods(cluster: Cluster): Promise<string[]> {
  const pods = await cluster.list<Pod>(kinds.pods);
  return pods
    .filter((pod) => pod.metadata.deletionTimestamp)
    .map((pod) => `${pod.metadata.name} is still being deleted`);
}

/** Whether a pod has restarted, failed or been evicted. That does no harm, but would mislead a team. */
export async function hasRestartedPods(cluster: Cluster, app?: App): Promise<boolean> {
  // A team's Job may fail every time in a sandbox, and a reset would not change that.
  const pods = await cluster.list<Pod>(kinds.pods, app?.isBuiltIn === false ? { labelSelector: '!job-name' } : {});
  return pods.some(({ metadata, status }) => {
    // An evicted pod that exits cleanly stays in the list as Completed.
    const wasEvicted = status?.phase === 'Succeeded' && !metadata.ownerReferences?.some(({ kind }) => kind === 'Job');
    const hasRestarted = status?.containerStatuses?.some(({ restartCount }) => restartCount > 0);
    return wasEvicted || hasRestarted || status?.phase === 'Failed';
  });
}

/** What is wrong with the app, as an operator and a customer would put it. Empty means healthy. */
export async function appProblems(
  cluster: Cluster,
  installation: Installation,
  since?: LogPosition,
): Promise<string[]> {
  const [customerLog, ...problems] = await Promise.all([
    readTraffic(cluster, installation.app, since),
    unreadyWorkloads(cluster, installation.app, installation.manifests),
    stuckPods(cluster),
  ]);
  const state = currentState(customerLog) ?? 'unknown';
  return [...problems.flat(), ...(state === 'fine' ? [] : [installation.app.customer.problems[state]])];
}
