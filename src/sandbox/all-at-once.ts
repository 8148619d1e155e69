import type { App } from '../app/app.ts';
import { componentOfPod, workloadOf } from '../app/workloads.ts';
import type { Scenario } from '../catalog/drill.ts';
import type { Cluster } from '../cluster/cluster.ts';
import { kindOf, kinds } from '../cluster/kinds.ts';
import type { Deployment, KubeObject } from '../cluster/objects.ts';
import { pollUntilEmpty } from './wait.ts';

const PODS_STOP = { timeoutMs: 90_000, everyMs: 400 };

export async function podsOfComponent(cluster: Cluster, app: App, component: string): Promise<KubeObject[]> {
  const pods = await cluster.list(kinds.pods, { labelSelector: app.components[component]?.selector });
  return pods.filter((pod) => componentOfPod(app, pod) === component);
}

/**
 * Runs `change` while the victim has no pods, if the drill asks for that. A rolling update would keep the old pods
 * serving, and a StatefulSet may never replace them.
 */
export async function releaseAllAtOnce(
  cluster: Cluster,
  { app, victim = '', release }: Scenario,
  change: () => Promise<void>,
  signal?: AbortSignal,
): Promise<void> {
  const workload = workloadOf(app, victim);
  const kind = workload && kindOf(workload);
  const isAllAtOnce = kind === kinds.statefulSets ? !!release : kind === kinds.deployments && release === 'all-at-once';
  if (!kind || !isAllAtOnce) return change();
  const scale = (replicas: number): Promise<unknown> =>
    cluster.patch(kind, victim, { type: 'merge', body: { spec: { replicas } } });
  const { replicas = 1 } = (await cluster.get<Deployment>(kind, victim)).spec ?? {};
  await scale(0);
  const remaining = async (): Promise<string[]> =>
    (await podsOfComponent(cluster, app, victim)).map(({ metadata }) => metadata.name);
  await pollUntilEmpty(remaining, { ...PODS_STOP, signal });
  await change();
  await scale(replicas);
}
