import type { App } from '../app/app.ts';
import type { Need } from '../catalog/drill.ts';
import { type Cluster, hasStatus } from '../cluster/cluster.ts';
import { kinds } from '../cluster/kinds.ts';
import { runKubectl } from '../kubectl/kubectl.ts';
import { DRILLABLE_LABEL, drillableNodes, isAvailable } from './nodes.ts';
import { acceptsUnenforcedPolicies } from './own-app/isolation.ts';

async function whyNoNodes(cluster: Cluster): Promise<string | undefined> {
  const nodes = await drillableNodes(cluster);
  if (!nodes) return 'node drills are not switched on (`kubedrill setup --node-drills`)';
  if (nodes.length === 0) return `no node is labelled \`${DRILLABLE_LABEL}=true\``;
  const busy = nodes.find((node) => !isAvailable(cluster, node));
  return busy && `the drillable node ${busy.metadata.name} is cordoned or not ready`;
}

export async function whyNoMetrics(cluster: Cluster): Promise<string | undefined> {
  try {
    await cluster.list(kinds.podMetrics);
    return undefined;
  } catch (error) {
    if (hasStatus(error, 403, 404, 500, 503)) return 'this cluster has no working metrics-server';
    throw error;
  }
}

/** No API tells whether policies are enforced, so this tries a connection that the app's policies forbid. */
async function whyNoPolicies(cluster: Cluster, { blockedConnection }: App): Promise<string | undefined> {
  // A team's app runs only where a reset has tried that, unless an admin has said that policies are not enforced.
  if (!blockedConnection)
    return acceptsUnenforcedPolicies(await cluster.get(kinds.namespaces, cluster.namespace))
      ? 'this sandbox was set up with --allow-unenforced-network-policy'
      : undefined;
  const { from, to, port } = blockedConnection;
  const script =
    `require('net').connect(${port}, '${to}', () => process.exit(0)).on('error', () => process.exit(7));` +
    'setTimeout(() => process.exit(7), 1000)';
  const { exitCode } = await runKubectl(`exec deploy/${from} -- node -e "${script}"`, { cluster, access: 'author' });
  return exitCode === 7 ? undefined : 'this cluster does not enforce NetworkPolicy';
}

/** Why a healthy sandbox cannot meet a need, or undefined when it can. */
export const whyMissing: Record<Need, (cluster: Cluster, app: App) => Promise<string | undefined>> = {
  ns: async () => undefined,
  rec: async () => 'its fault is too dangerous to cause in a cluster',
  node: whyNoNodes,
  metrics: whyNoMetrics,
  netpol: whyNoPolicies,
};
