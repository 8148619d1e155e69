import type { Cluster } from '../../cluster/cluster.ts';
import { kinds } from '../../cluster/kinds.ts';
import type { KubeObject } from '../../cluster/objects.ts';
import { revisionNumber } from '../../kubectl/rollout/revisions.ts';
import type { Release } from './measurements.ts';

/** Notes every revision of every workload, whoever made it and why. */
export class ReleaseLog {
  readonly releases: Release[] = [];
  /** The latest revision number of each ReplicaSet and ControllerRevision, by its uid. */
  readonly #seen = new Map<string | undefined, number>();

  async update(cluster: Cluster, now: () => number): Promise<void> {
    const lists = await Promise.all([cluster.list(kinds.replicaSets), cluster.list(kinds.controllerRevisions)]);
    for (const record of lists.flat()) this.#note(record, now());
  }

  #note(record: KubeObject, now: number): void {
    const { uid, ownerReferences, creationTimestamp = '' } = record.metadata;
    const component = ownerReferences?.find(({ controller }) => controller)?.name;
    const [revision, before] = [revisionNumber(record), this.#seen.get(uid)];
    if (!component || !(revision > (before ?? 0))) return;
    this.#seen.set(uid, revision);
    // A rollback gives an old object a new number, and Kubernetes does not store when.
    this.releases.push({ component, revision, at: before === undefined ? Date.parse(creationTimestamp) : now });
  }
}
