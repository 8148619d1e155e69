import type { App } from '../../app/app.ts';
import { type Cluster, unlessMissing } from '../../cluster/cluster.ts';
import { kinds } from '../../cluster/kinds.ts';
import type { Pod } from '../../cluster/objects.ts';
import { stuckPods, unreadyWorkloads } from '../health.ts';
import type { Manifest } from '../manifests.ts';
import { awaitStart } from '../start.ts';
import { pollUntilEmpty } from '../wait.ts';

/** Import can only guess who calls whom. If it guessed wrong, a group waits for a later one, so that one must start too. */
const GROUP = { timeoutMs: 45_000 };

/** Pods that crashed while they waited for another. Their restarts would mislead a team. */
async function replaceRestartedPods(cluster: Cluster): Promise<void> {
  const pods = await cluster.list<Pod>(kinds.pods, { labelSelector: '!job-name' });
  const restarted = pods.filter(({ status }) =>
    status?.containerStatuses?.some(({ restartCount }) => restartCount > 0),
  );
  await Promise.all(restarted.map(({ metadata }) => unlessMissing(cluster.delete(kinds.pods, metadata.name))));
}

/** Waits for the workloads of a team's app that were started so far. Before the customer starts, all must be ready. */
export async function awaitOwnWorkloads(
  cluster: Cluster,
  app: App,
  started: Manifest[],
  isCustomerNext: boolean,
): Promise<void> {
  const outstanding = async (): Promise<string[]> => [
    ...(await stuckPods(cluster)),
    ...(await unreadyWorkloads(cluster, app, started)),
  ];
  if (!isCustomerNext) return void (await pollUntilEmpty(outstanding, GROUP));
  await awaitStart(cluster, app, outstanding);
  await replaceRestartedPods(cluster);
  await awaitStart(cluster, app, outstanding);
}
