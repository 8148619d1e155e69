import { type Cluster, unlessMissing } from '../cluster/cluster.ts';
import { kinds } from '../cluster/kinds.ts';

/** A Lease that nobody holds: the bot may write one, and a reset leaves it. */
const NAME = 'kubedrill-notes';

/** What kubedrill has learned about a sandbox. It is kept there, so that every command and every machine knows it. */
export async function readNotes(cluster: Cluster): Promise<Record<string, string>> {
  return (await unlessMissing(cluster.get(kinds.leases, NAME)))?.metadata.annotations ?? {};
}

/** Sets these notes and leaves the others. Null removes one. */
export async function writeNotes(cluster: Cluster, annotations: Record<string, string | null>): Promise<void> {
  const lease = { apiVersion: 'coordination.k8s.io/v1', kind: 'Lease', metadata: { name: NAME } };
  await cluster.patch(kinds.leases, NAME, { type: 'apply', body: lease });
  await cluster.patch(kinds.leases, NAME, { type: 'merge', body: { metadata: { annotations } } });
}
