import type { Cluster, Selectors } from '../cluster/cluster.ts';
import type { Kind } from '../cluster/kinds.ts';
import type { KubeObject } from '../cluster/objects.ts';
import { labelMatcher } from '../cluster/selectors.ts';
import type { Session } from './command.ts';
import { Output } from './output.ts';

/** The watch caches that a command has read, with the objects that each held at that time. */
type UsedCaches = Map<Kind, readonly KubeObject[]>;

function preferringWatchCaches(cluster: Cluster, usedCaches: UsedCaches): Cluster {
  async function cached<T extends KubeObject>(kind: Kind): Promise<readonly T[] | undefined> {
    const objects = usedCaches.get(kind) ?? (await cluster.cached(kind));
    if (objects) usedCaches.set(kind, objects);
    return objects as readonly T[] | undefined;
  }
  return {
    ...cluster,
    get: async <T extends KubeObject>(kind: Kind, name: string) =>
      (await cached<T>(kind))?.find(({ metadata }) => metadata.name === name) ?? cluster.get<T>(kind, name),
    async list<T extends KubeObject>(kind: Kind, selectors: Selectors = {}) {
      const objects = selectors.fieldSelector ? undefined : await cached<T>(kind);
      if (!objects) return cluster.list<T>(kind, selectors);
      const matches = labelMatcher(selectors.labelSelector);
      return objects.filter(({ metadata }) => matches(metadata.labels));
    },
  };
}

async function hasChanged(cluster: Cluster, usedCaches: UsedCaches): Promise<boolean> {
  const changes = [...usedCaches].map(async ([kind, objects]) => (await cluster.cached(kind)) !== objects);
  return (await Promise.all(changes)).includes(true);
}

/**
 * Runs a read, and answers its look-ups from the watch caches where it can. Its output is used only if it worked and
 * no cache changed meanwhile. Otherwise it runs again, and asks the API server for everything.
 */
export async function withCachedLookups<S extends Session>(
  session: S,
  read: (session: S) => Promise<void>,
): Promise<void> {
  const usedCaches: UsedCaches = new Map();
  const draft = new Output();
  await read({ ...session, cluster: preferringWatchCaches(session.cluster, usedCaches), out: draft }).catch(
    (error: unknown) => draft.fail(error),
  );
  const mayBeStale = usedCaches.size > 0 && (draft.exitCode !== 0 || (await hasChanged(session.cluster, usedCaches)));
  if (mayBeStale) await read(session);
  else session.out.append(draft);
}
