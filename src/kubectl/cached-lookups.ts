import type { Cluster, Selectors } from '../cluster/cluster.ts';
import type { Kind } from '../cluster/kinds.ts';
import type { KubeObject } from '../cluster/objects.ts';
import { labelMatcher } from '../cluster/selectors.ts';
import type { Session } from './command.ts';
import { Output } from './output.ts';

/** The mirrors that a command has looked into, each as it was then. */
type Consulted = Map<Kind, readonly KubeObject[]>;

function preferringMirrors(cluster: Cluster, consulted: Consulted): Cluster {
  async function cached<T extends KubeObject>(kind: Kind): Promise<readonly T[] | undefined> {
    const objects = consulted.get(kind) ?? (await cluster.cached(kind));
    if (objects) consulted.set(kind, objects);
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

async function hasChanged(cluster: Cluster, consulted: Consulted): Promise<boolean> {
  const changes = [...consulted].map(async ([kind, objects]) => (await cluster.cached(kind)) !== objects);
  return (await Promise.all(changes)).includes(true);
}

/**
 * Runs a read with its look-ups answered by mirrors, where there are any. What it prints stands only if it worked and
 * no mirror changed under it. Otherwise it runs again, and asks the API server for everything.
 */
export async function withCachedLookups<S extends Session>(
  session: S,
  read: (session: S) => Promise<void>,
): Promise<void> {
  const consulted: Consulted = new Map();
  const draft = new Output();
  await read({ ...session, cluster: preferringMirrors(session.cluster, consulted), out: draft }).catch(
    (error: unknown) => draft.fail(error),
  );
  const isDoubtful = consulted.size > 0 && (draft.exitCode !== 0 || (await hasChanged(session.cluster, consulted)));
  if (isDoubtful) await read(session);
  else session.out.append(draft);
}
