import { type Cluster, unlessMissing } from '../cluster/cluster.ts';
import { type Kind, kinds } from '../cluster/kinds.ts';
import type { KubeObject, PersistentVolumeClaim, Pod } from '../cluster/objects.ts';
import { allInOrder } from '../common/all-in-order.ts';
import { endIfHung } from './hung-pods.ts';
import { readNotes, writeNotes } from './notes.ts';
import { isKept, isOthersPullSecret, isWrittenByKubedrill } from './ownership.ts';

const REPUBLISHED_NOTE = 'kubedrill.io/republished';

/** The kinds that a reset deletes, whoever made the objects. Owners come first, so that they create nothing again. */
export const SWEPT_KINDS: Kind[] = [
  kinds.cronJobs,
  kinds.deployments,
  kinds.statefulSets,
  kinds.jobs,
  kinds.replicaSets,
  kinds.controllerRevisions,
  kinds.podDisruptionBudgets,
  kinds.pods,
  kinds.services,
  kinds.configMaps,
  kinds.secrets,
  kinds.persistentVolumeClaims,
];

function referenceTo({ kind, metadata }: KubeObject): string {
  return `${kind.toLowerCase()}/${metadata.name}`;
}

async function remove(cluster: Cluster, kind: Kind, object: KubeObject): Promise<void> {
  const { metadata } = object;
  if (kind === kinds.pods) await endIfHung(cluster, object as Pod);
  // Kubernetes' own finalizers protect volumes in use, and clear themselves.
  const own = metadata.finalizers?.filter((name) => /(^|\.)(kubernetes|k8s)\.io\//.test(name)) ?? [];
  if (own.length < (metadata.finalizers?.length ?? 0)) {
    await cluster.patch(kind, metadata.name, { type: 'merge', body: { metadata: { finalizers: own } } });
  }
  // One second, not none: the pod's object must outlive its containers, or two databases could share one volume.
  if ((metadata.deletionGracePeriodSeconds ?? Number.POSITIVE_INFINITY) > 1) {
    await cluster.delete(kind, metadata.name, kind === kinds.pods ? { gracePeriodSeconds: 1 } : {});
  }
}

/** Empties a sandbox. It learns which objects a controller puts back, and leaves those alone from then on. */
export class Sweep {
  readonly #cluster: Cluster;
  readonly #keptClaim: string | undefined;
  /** The UID that each object had when it was deleted. */
  readonly #deleted = new Map<string, string | undefined>();
  readonly #republished = new Set<string>();
  #noted: string | undefined;

  constructor(cluster: Cluster, { keptClaim }: { keptClaim: string | undefined }) {
    this.#cluster = cluster;
    this.#keptClaim = keptClaim;
  }

  /** Deletes what is there, and returns the names of what was. Call it until it returns none. */
  async pass(): Promise<string[]> {
    this.#noted ??= (await readNotes(this.#cluster))[REPUBLISHED_NOTE] ?? '';
    const staying = new Set<string | undefined>();
    const found: string[] = [];
    // Read side by side, because a shutdown leaves only seconds to reach the pods. The next pass finds what came since.
    const lists = await allInOrder(
      SWEPT_KINDS.map(async (kind) => ({ kind, objects: await this.#cluster.list(kind, {}, { managedFields: true }) })),
    );
    for (const { kind, objects } of lists) {
      const going: KubeObject[] = [];
      for (const object of objects) {
        if (this.#stays(object, kind, staying)) staying.add(object.metadata.uid);
        else going.push(object);
      }
      await Promise.all(going.map((object) => unlessMissing(remove(this.#cluster, kind, object))));
      for (const object of going) this.#deleted.set(referenceTo(object), object.metadata.uid);
      found.push(...going.map(referenceTo));
    }
    return found;
  }

  /** Call it when the app runs again, so that a slow controller has had time too. */
  async noteRepublished(): Promise<void> {
    for (const kind of [kinds.configMaps, kinds.secrets]) {
      for (const object of await this.#cluster.list(kind, {}, { managedFields: true }))
        this.#isRepublished(object, kind);
    }
    const note = [...this.#republished].sort().join();
    if (note !== this.#noted) await writeNotes(this.#cluster, { [REPUBLISHED_NOTE]: note || null });
  }

  #stays(object: KubeObject, kind: Kind, staying: Set<string | undefined>): boolean {
    const { name, deletionTimestamp, ownerReferences: [owner] = [] } = object.metadata;
    if (isKept(object, kind) || isOthersPullSecret(object)) return true;
    if (kind === kinds.persistentVolumeClaims && name === this.#keptClaim) {
      // A new volume for every round would be slow, and would cost money where a StorageClass retains the old ones.
      return !deletionTimestamp && (object as PersistentVolumeClaim).status?.phase === 'Bound';
    }
    if (!owner) return this.#isRepublished(object, kind);
    // An owner that is not swept, such as a Bundle or an ExternalSecret, would only make it again.
    const ownerStays = staying.has(owner.uid) || !SWEPT_KINDS.some((each) => each.kind === owner.kind);
    return ownerStays && !isWrittenByKubedrill(object);
  }

  /** It came back after it was deleted, now or in an earlier reset. One that a drill has changed is deleted again. */
  #isRepublished(object: KubeObject, kind: Kind): boolean {
    // A StatefulSet's PersistentVolumeClaims come back while it is being deleted.
    if (isWrittenByKubedrill(object) || kind === kinds.persistentVolumeClaims) return false;
    const reference = referenceTo(object);
    const cameBack = this.#deleted.has(reference) && this.#deleted.get(reference) !== object.metadata.uid;
    if (cameBack || this.#noted?.split(',').includes(reference)) this.#republished.add(reference);
    return this.#republished.has(reference);
  }
}
