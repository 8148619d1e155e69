import type { App } from '../../app/app.ts';
import { egressBreaches } from '../../app/manifest-rules.ts';
import { LISTED_EGRESS } from '../../app/reserved.ts';
import { type Cluster, unlessMissing } from '../../cluster/cluster.ts';
import { kinds } from '../../cluster/kinds.ts';
import type { KubeObject, NetworkPolicy } from '../../cluster/objects.ts';
import { selectorText } from '../../cluster/selectors.ts';
import { HOUR } from '../../common/clock.ts';
import { KubedrillError } from '../../common/errors.ts';
import type { Installation } from '../installation.ts';
import { apply, manifestOf } from '../manifests.ts';
import { readNotes, writeNotes } from '../notes.ts';
import { isKept } from '../ownership.ts';
import { adaptObject } from '../platform/adapt.ts';
import { awaitStart } from '../start.ts';
import { PROBE_OBJECTS, probeEgress, removeProbes, unreadyProbes } from './egress-probe.ts';

// A copy of a team's app may hold addresses of production, so it must not be able to reach them.

/** On the Namespace: an admin has accepted that the cluster does not enforce NetworkPolicy. */
export const UNENFORCED_ANNOTATION = 'kubedrill.io/allow-unenforced-network-policy';
export const PROBED_NOTE = 'kubedrill.io/egress-probed-at';
/** The probe takes some seconds, so resets that follow each other share one. */
const PROBE_HOLDS_MS = HOUR;

export function acceptsUnenforcedPolicies({ metadata }: KubeObject): boolean {
  return metadata.annotations?.[UNENFORCED_ANNOTATION] === 'true';
}

/** Why the sandbox's policies would let the app out, or undefined. An admin's own openings do not count. */
export async function whyNotIsolated(cluster: Cluster, app: App): Promise<string | undefined> {
  const policies = await cluster.list<NetworkPolicy>(kinds.networkPolicies);
  const { spec } = policies.find(({ metadata }) => metadata.name === 'default-deny') ?? {};
  if (!spec?.policyTypes?.includes('Egress') || selectorText(spec.podSelector) !== '')
    return `its NetworkPolicy default-deny is missing or changed. Run \`kubedrill setup --app ${app.name}\` again`;
  const open = policies.find(
    (policy) =>
      policy.metadata.name !== LISTED_EGRESS &&
      !isKept(policy, kinds.networkPolicies) &&
      egressBreaches(policy).length > 0,
  );
  return (
    open &&
    `the NetworkPolicy ${open.metadata.name} lets pods out of the sandbox. Delete it or, if that is meant, label it kubedrill.io/keep=true`
  );
}

async function whyNotEnforced(
  cluster: Cluster,
  { app, manifests, platform }: Installation,
): Promise<string | undefined> {
  const probedAt = Date.parse((await readNotes(cluster))[PROBED_NOTE] ?? '');
  if (cluster.now() - probedAt < PROBE_HOLDS_MS) return undefined;
  const code = manifests.filter(
    ({ kind, object }) => kind === kinds.configMaps && object.metadata.name === app.code?.configMap,
  );
  try {
    for (const { kind, object } of [...code, ...PROBE_OBJECTS.map(manifestOf)])
      await apply(cluster, { kind, object: adaptObject(kind, object, platform) });
    await awaitStart(cluster, app, () => unreadyProbes(cluster));
    const [problem] = await probeEgress(cluster);
    if (!problem) return void (await writeNotes(cluster, { [PROBED_NOTE]: new Date(cluster.now()).toISOString() }));
    return (
      `this cluster does not enforce NetworkPolicy: ${problem}. The copy could reach production. Use a CNI that enforces it or, ` +
      'if this cluster can reach nothing that matters, run setup with --allow-unenforced-network-policy'
    );
  } finally {
    await removeProbes(cluster);
  }
}

/** Call it on an empty sandbox. Throws unless the app's pods would be kept inside. */
export async function requireIsolation(
  cluster: Cluster,
  namespace: KubeObject,
  installation: Installation,
): Promise<void> {
  const { app, manifests } = installation;
  // The app's own policies would let the probe through. The reset applies them again.
  for (const { kind, object } of manifests)
    if (kind === kinds.networkPolicies) await unlessMissing(cluster.delete(kind, object.metadata.name));
  const reason =
    (await whyNotIsolated(cluster, app)) ??
    (acceptsUnenforcedPolicies(namespace) ? undefined : await whyNotEnforced(cluster, installation));
  if (reason) throw new KubedrillError('sandbox', `${app.title} was not started in ${cluster.namespace}: ${reason}.`);
}
