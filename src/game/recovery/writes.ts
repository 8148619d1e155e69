import { isDeepStrictEqual } from 'node:util';
import type { Cluster, Patch, WriteOptions } from '../../cluster/cluster.ts';
import { type Kind, kinds } from '../../cluster/kinds.ts';
import type { KubeObject } from '../../cluster/objects.ts';
import { fieldsOf } from '../../sandbox/fix/fields.ts';

/** A change that a player made to one object. */
export interface Write {
  kind: Kind;
  name: string;
  /** Only the object's own labels or annotations changed, so no customer can notice it. */
  isCosmetic: boolean;
}

export interface WriteListeners {
  /** The write waits for this, and is not sent if it rejects. */
  before(): Promise<unknown>;
  after(write: Write): void;
}

function changedPaths(before: KubeObject, after: KubeObject): string[] {
  const [old, changed] = [fieldsOf(before), fieldsOf(after)];
  return [...new Set([...old.keys(), ...changed.keys()])].filter(
    (path) => !isDeepStrictEqual(old.get(path), changed.get(path)),
  );
}

/** Reports each write that changes something. A dry run, a refused write and a patch with no effect are left out. */
export function reportingWrites(cluster: Cluster, listeners: WriteListeners): Cluster {
  return {
    ...cluster,
    async create<T extends KubeObject>(kind: Kind, object: KubeObject, options?: WriteOptions) {
      if (options?.dryRun) return cluster.create<T>(kind, object, options);
      await listeners.before();
      const created = await cluster.create<T>(kind, object, options);
      listeners.after({ kind, name: created.metadata.name, isCosmetic: false });
      return created;
    },
    async patch<T extends KubeObject>(kind: Kind, name: string, patch: Patch, options?: WriteOptions) {
      if (options?.dryRun) return cluster.patch<T>(kind, name, patch, options);
      await listeners.before();
      const old = await cluster.get(kind, name);
      const patched = await cluster.patch<T>(kind, name, patch, options);
      const paths = changedPaths(old, patched);
      // A pod's labels decide which Services send traffic to it.
      const cosmetic = kind === kinds.pods ? /^metadata\.annotations/ : /^metadata\.(annotations|labels)/;
      if (paths.length > 0) listeners.after({ kind, name, isCosmetic: paths.every((path) => cosmetic.test(path)) });
      return patched;
    },
    async delete(kind, name, options) {
      if (options?.dryRun) return cluster.delete(kind, name, options);
      await listeners.before();
      await cluster.delete(kind, name, options);
      listeners.after({ kind, name, isCosmetic: false });
    },
  };
}
