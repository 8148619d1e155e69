import { type Cluster, hasStatus, unlessMissing } from '../cluster/cluster.ts';
import { kinds } from '../cluster/kinds.ts';
import type { Pod } from '../cluster/objects.ts';

const USUAL_GRACE_SECONDS = 30;

/**
 * Stops a terminating pod that has a long grace period, by signalling its processes from inside.
 * Once a pod is terminating, the kubelet ignores a request for a shorter grace period, and a forced deletion removes
 * only the object. Its containers would keep running, and an old database would share its volume with the new one.
 */
export async function endIfHung(cluster: Cluster, { metadata, spec, status }: Pod): Promise<void> {
  const grace = Math.max(spec?.terminationGracePeriodSeconds ?? 0, metadata.deletionGracePeriodSeconds ?? 0);
  if (!metadata.deletionTimestamp || grace <= USUAL_GRACE_SECONDS) return;
  for (const { name } of status?.containerStatuses?.filter(({ state }) => state?.running) ?? []) {
    await cluster.exec(metadata.name, name, ['sh', '-c', 'kill -TERM -1; sleep 5']).catch((error: unknown) => {
      // The container may end before it answers.
      if (!hasStatus(error, 400, 404, 500)) throw error;
    });
  }
}

/** Makes a deletion with a short grace period do what it says. */
export function endingHungPods(cluster: Cluster): Cluster {
  return {
    ...cluster,
    async delete(kind, name, options) {
      const isHurried = (options?.gracePeriodSeconds ?? Number.POSITIVE_INFINITY) <= USUAL_GRACE_SECONDS;
      if (kind !== kinds.pods || !isHurried || options?.dryRun) return cluster.delete(kind, name, options);
      const pod = await cluster.get<Pod>(kind, name);
      await endIfHung(cluster, pod);
      // Its successor can have the same name, and be there already.
      const isStillThere = (await unlessMissing(cluster.get(kind, name)))?.metadata.uid === pod.metadata.uid;
      if (isStillThere) await unlessMissing(cluster.delete(kind, name, options));
    },
  };
}
