import { programPod } from '../../app/own-pods.ts';
import { EGRESS_PROBE } from '../../app/reserved.ts';
import { type Cluster, unlessMissing } from '../../cluster/cluster.ts';
import { kinds } from '../../cluster/kinds.ts';
import type { NetworkPolicy, Pod } from '../../cluster/objects.ts';
import { pollUntilEmpty } from '../wait.ts';

// No API tells whether NetworkPolicy is enforced. So two pods try: one may call the other, but not the other way round.

const PROGRAM = 'egress-probe';
/** A new pod's policies can take seconds to apply. */
const POLICIES_APPLY = { timeoutMs: 20_000, everyMs: 300 };
const [ALLOWED, FORBIDDEN] = [`${EGRESS_PROBE}-allowed`, `${EGRESS_PROBE}-forbidden`];

function probePod(name: string): Pod {
  const readinessProbe = { tcpSocket: { port: 8080 }, periodSeconds: 1 };
  const metadata = { name, labels: { app: EGRESS_PROBE, target: name } };
  return { apiVersion: 'v1', kind: 'Pod', metadata, spec: programPod(PROGRAM, { name: PROGRAM, readinessProbe }) };
}

/** Both pods accept connections, so only the rule for egress can stop one. */
const POLICY: NetworkPolicy = {
  apiVersion: 'networking.k8s.io/v1',
  kind: 'NetworkPolicy',
  metadata: { name: EGRESS_PROBE },
  spec: {
    podSelector: { matchLabels: { app: EGRESS_PROBE } },
    policyTypes: ['Ingress', 'Egress'],
    ingress: [{ from: [{ podSelector: {} }] }],
    egress: [{ to: [{ podSelector: { matchLabels: { target: ALLOWED } } }] }],
  },
};

export const PROBE_OBJECTS = [POLICY, probePod(ALLOWED), probePod(FORBIDDEN)];

export async function unreadyProbes(cluster: Cluster): Promise<string[]> {
  const pods = await Promise.all([ALLOWED, FORBIDDEN].map((name) => cluster.get<Pod>(kinds.pods, name)));
  return pods
    .filter(({ status }) => !status?.containerStatuses?.[0]?.ready)
    .map(({ metadata }) => `${metadata.name}, which tests NetworkPolicy, is not ready`);
}

/** What the probe pods found wrong. Empty means that egress rules are enforced. */
export function probeEgress(cluster: Cluster): Promise<string[]> {
  async function connection(from: string, to: string): Promise<string> {
    const address = (await cluster.get<Pod>(kinds.pods, to)).status?.podIP ?? '';
    const { stdout, stderr } = await cluster.exec(from, PROGRAM, ['node', `/app/${PROGRAM}.mjs`, address]);
    return (stdout || stderr).trim();
  }
  return pollUntilEmpty(async () => {
    // In this order, so that "closed" cannot mean that the pods have no network yet.
    const allowed = await connection(FORBIDDEN, ALLOWED);
    if (allowed !== 'open') return [`a connection that a policy allows did not work (${allowed})`];
    const forbidden = await connection(ALLOWED, FORBIDDEN);
    return forbidden === 'closed' ? [] : [`a connection that its policies forbid was ${forbidden}`];
  }, POLICIES_APPLY);
}

export async function removeProbes(cluster: Cluster): Promise<void> {
  await Promise.all([
    ...[ALLOWED, FORBIDDEN].map((name) => unlessMissing(cluster.delete(kinds.pods, name))),
    unlessMissing(cluster.delete(kinds.networkPolicies, EGRESS_PROBE)),
  ]);
  // Their warnings would be shown as the reason if the app does not start.
  await cluster.deleteAll(kinds.events);
}
