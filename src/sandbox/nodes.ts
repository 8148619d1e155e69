import pRetry, { type RetryContext } from 'p-retry';
import { type Cluster, hasStatus, type Patch, type WriteOptions } from '../cluster/cluster.ts';
import { type Kind, kinds } from '../cluster/kinds.ts';
import type { KubeObject, Node } from '../cluster/objects.ts';
import { KubedrillError } from '../common/errors.ts';
import { isTransient, retry } from './wait.ts';

export const DRILLABLE_LABEL = 'kubedrill.io/drillable';
export const DRILL_TAINT = 'kubedrill.io/maintenance';
/** Holds the sandbox whose reset must uncordon the node and remove the drill's taint. */
const UNDO_ANNOTATION = 'kubedrill.io/undo';

type Taints = NonNullable<NonNullable<Node['spec']>['taints']>;

/** The nodes that drills may change. Undefined where the bot has no right to nodes. */
export async function drillableNodes(cluster: Cluster): Promise<Node[] | undefined> {
  try {
    return await cluster.list<Node>(kinds.nodes, { labelSelector: `${DRILLABLE_LABEL}=true` });
  } catch (error) {
    if (hasStatus(error, 403)) return undefined;
    throw error;
  }
}

function isChangedBy(cluster: Cluster, node: Node): boolean {
  return node.metadata.annotations?.[UNDO_ANNOTATION] === cluster.namespace;
}

/** A node that someone else has cordoned is theirs: undoing a drill on it would undo their work too. */
export function isAvailable(cluster: Cluster, node: Node): boolean {
  const ready = node.status?.conditions?.some(({ type, status }) => type === 'Ready' && status === 'True') ?? false;
  const untouched = !node.spec?.unschedulable && !node.metadata.annotations?.[UNDO_ANNOTATION];
  return isChangedBy(cluster, node) || (ready && untouched);
}

function othersTaints(node: Node): Taints {
  return node.spec?.taints?.filter(({ key }) => key !== DRILL_TAINT) ?? [];
}

function drillTaints(node: Node): Taints {
  return node.spec?.taints?.filter(({ key }) => key === DRILL_TAINT) ?? [];
}

/** One patch holds the change and the note for undoing it. It names the version that was read, since it replaces all taints. */
function nodePatch(node: Node, undoBy: string | null, unschedulable: boolean, taints: Taints): Patch {
  const metadata = { resourceVersion: node.metadata.resourceVersion, annotations: { [UNDO_ANNOTATION]: undoBy } };
  return { type: 'merge', body: { metadata, spec: { unschedulable, taints: [...othersTaints(node), ...taints] } } };
}

function refuse(message: string): never {
  throw new KubedrillError('refused', message);
}

async function tryChange(cluster: Cluster, name: string, patch: Patch, options?: WriteOptions): Promise<Node> {
  const before = await cluster.get<Node>(kinds.nodes, name);
  if (before.metadata.labels?.[DRILLABLE_LABEL] !== 'true') refuse(`${name} is not labelled ${DRILLABLE_LABEL}=true.`);
  if (!isAvailable(cluster, before)) refuse(`${name} is cordoned or not ready, and that is not this drill's doing.`);
  const after = await cluster.patch<Node>(kinds.nodes, name, patch, { dryRun: true });
  const rest = (node: Node): string =>
    JSON.stringify([node.metadata.labels, node.metadata.annotations, othersTaints(node)]);
  if (rest(before) !== rest(after) || drillTaints(after).some(({ effect }) => effect !== 'NoSchedule')) {
    refuse(`On a node, only the cordon and the taint ${DRILL_TAINT}:NoSchedule may change.`);
  }
  const unschedulable = after.spec?.unschedulable ?? false;
  const undoBy = unschedulable || drillTaints(after).length > 0 ? cluster.namespace : null;
  return cluster.patch<Node>(kinds.nodes, name, nodePatch(before, undoBy, unschedulable, drillTaints(after)), options);
}

/** The kubelet writes to its node too, so a conflict is tried again. */
function changeNode(cluster: Cluster, name: string, patch: Patch, options?: WriteOptions): Promise<Node> {
  const policy = { retries: 2, minTimeout: 0, shouldRetry: ({ error }: RetryContext) => isTransient(error) };
  return pRetry(() => tryChange(cluster, name, patch, options), policy);
}

/** Holds every change to a node to what a reset can undo, whatever rights the credentials have. */
export function guardNodes(cluster: Cluster): Cluster {
  const inSandbox = (kind: Kind): Kind =>
    kind.namespaced ? kind : refuse(`kubedrill does not change ${kind.plural}: they are outside the sandbox.`);
  return {
    ...cluster,
    create: async (kind, object, options) => cluster.create(inSandbox(kind), object, options),
    delete: async (kind, name, options) => cluster.delete(inSandbox(kind), name, options),
    patch: async <T extends KubeObject>(kind: Kind, name: string, patch: Patch, options?: WriteOptions) =>
      kind === kinds.nodes
        ? (changeNode(cluster, name, patch, options) as Promise<T>)
        : cluster.patch<T>(inSandbox(kind), name, patch, options),
  };
}

export async function sandboxesThatChangedNodes(cluster: Cluster): Promise<string[]> {
  return (
    (await drillableNodes(cluster))?.flatMap(({ metadata }) => metadata.annotations?.[UNDO_ANNOTATION] ?? []) ?? []
  );
}

export async function undoNodeChanges(cluster: Cluster): Promise<void> {
  const undo = async (): Promise<void> => {
    const changed = (await drillableNodes(cluster))?.filter((node) => isChangedBy(cluster, node)) ?? [];
    for (const node of changed) await cluster.patch(kinds.nodes, node.metadata.name, nodePatch(node, null, false, []));
  };
  await retry('Could not restore the nodes', undo);
}
