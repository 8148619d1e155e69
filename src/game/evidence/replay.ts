import type { App } from '../../app/app.ts';
import type { Cluster } from '../../cluster/cluster.ts';
import { type Kind, kinds } from '../../cluster/kinds.ts';
import type { KubeObject } from '../../cluster/objects.ts';
import { KubedrillError } from '../../common/errors.ts';
import { runKubectl } from '../../kubectl/kubectl.ts';
import { componentOf } from '../fault-scope.ts';
import { eventsAmong, type Observation } from './view.ts';

/** Each of these holds the component's pod template. */
const TEMPLATE_KINDS: Kind[] = [
  kinds.pods,
  kinds.deployments,
  kinds.replicaSets,
  kinds.statefulSets,
  kinds.daemonSets,
  kinds.controllerRevisions,
  kinds.jobs,
  kinds.cronJobs,
];

/** The objects that a replay may use: those of some kinds, and of those only the ones that pass a test. */
export interface Visible {
  hasKind(kind: Kind): boolean;
  has(kind: Kind, name: string): boolean;
}

/** The objects that the player saw. An EndpointSlice and the description of a Service show its Endpoints too. */
export function sameObjects({ seen, reads, format }: Observation): Visible {
  const endpoints = seen.flatMap(({ kind, object: { metadata } }) => {
    if (kind === kinds.endpointSlices) return metadata.name.replace(/-[^-]+$/, '');
    return kind === kinds.services && format === 'describe' ? metadata.name : [];
  });
  return {
    hasKind: (kind) =>
      reads.kinds.has(kind) ||
      seen.some((each) => each.kind === kind) ||
      (kind === kinds.endpoints && endpoints.length > 0),
    has: (kind, name) =>
      seen.some((each) => each.kind === kind && each.object.metadata.name === name) ||
      (kind === kinds.endpoints && endpoints.includes(name)),
  };
}

/** The objects with the same pod template as one that the player saw: a Deployment shows the limits of its pods. */
export function sameTemplates({ seen }: Observation, app: App): Visible {
  const components = new Set(
    seen
      .filter(({ kind }) => TEMPLATE_KINDS.includes(kind))
      .flatMap(({ kind, object }) => componentOf(app, object.metadata.name, kind) ?? []),
  );
  return {
    hasKind: (kind) => TEMPLATE_KINDS.includes(kind) && components.size > 0,
    has: (kind, name) => components.has(componentOf(app, name, kind) ?? ''),
  };
}

/**
 * What a drill's own command would print if the cluster held only what the player saw. Undefined if the player saw
 * nothing of that kind, which takes no request, or if the cluster does not answer.
 */
export async function replay(
  cluster: Cluster,
  line: string,
  { seen }: Observation,
  visible: Visible,
): Promise<string | undefined> {
  const restricted: Cluster = {
    ...cluster,
    async table(kind, query) {
      if (!visible.hasKind(kind)) throw new KubedrillError('refused', `The player saw no ${kind.plural}.`);
      const table = await cluster.table(kind, query);
      const rows = table.rows
        .filter(({ object }) => visible.has(kind, object.metadata.name))
        .map(({ object, cells }) => {
          // A crashing pod changes its status within a moment, so the player's own row counts.
          const own = seen.find((each) => each.kind === kind && each.object.metadata.name === object.metadata.name);
          return { object, cells: own?.cells ?? cells };
        });
      return { ...table, rows };
    },
    list: async <T extends KubeObject>(...query: Parameters<Cluster['list']>) =>
      query[0] === kinds.events ? (eventsAmong(seen) as KubeObject[] as T[]) : cluster.list<T>(...query),
  };
  try {
    const { output, exitCode } = await runKubectl(line, { cluster: restricted, access: 'read', fromDrillFile: true });
    return exitCode === 0 ? output : undefined;
  } catch (error) {
    if (error instanceof KubedrillError) return undefined;
    throw error;
  }
}
