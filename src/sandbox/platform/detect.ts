import type { Cluster } from '../../cluster/cluster.ts';
import { kinds } from '../../cluster/kinds.ts';
import type { KubeObject, LimitRange, Pod, ResourceQuota } from '../../cluster/objects.ts';
import type { Manifest } from '../manifests.ts';
import { pollUntilEmpty } from '../wait.ts';
import { adaptObject, KINDS_WITH_PODS, type Platform } from './adapt.ts';
import { type Admission, tryPod } from './admission.ts';
import { ABOUT_IDS } from './advice.ts';
import { ownQuotas, podCount } from './quota.ts';
import { resourceRules } from './resources.ts';
import type { PlatformSettings } from './settings.ts';

/** A new namespace refuses every pod until its default service account has been made. */
const NEW_NAMESPACE = { timeoutMs: 10_000 };
/** A rolling update runs this many more pods for a while. */
const SURGE_PODS = 2;

/** OpenShift gives each namespace a range of ids, written as `1000680000/10000`. */
function idsOfNamespace({ metadata: { annotations = {} } }: KubeObject): Platform['ids'] {
  const first = (range: string): number => Number.parseInt(annotations[`openshift.io/sa.scc.${range}`] ?? '', 10);
  const user = first('uid-range');
  return user > 0 ? { user, group: first('supplemental-groups') || user } : undefined;
}

function namesUser({ spec }: Pod): boolean {
  return !!spec?.containers.every((each) => each.securityContext?.runAsUser ?? spec.securityContext?.runAsUser);
}

async function chooseIds(
  cluster: Cluster,
  namespace: KubeObject,
  { kind, object }: Manifest,
  platform: Platform,
): Promise<Platform['ids']> {
  const attempt = async (ids: Platform['ids']): Promise<Admission> => {
    let admission: Admission = {};
    await pollUntilEmpty(async () => {
      admission = await tryPod(cluster, adaptObject(kind, object, { ...platform, ids }));
      return admission.refusal?.message.match(/serviceaccount "default" not found/) ?? [];
    }, NEW_NAMESPACE);
    return admission;
  };
  const usual = idsOfNamespace(namespace);
  const first = await attempt(usual);
  if (!first.refusal) return usual;
  const { pod, refusal } = await attempt('assigned');
  // If the refusal is no longer about ids, leave them out, so that the user sees the reason that remains.
  if (refusal) return ABOUT_IDS.test(first.refusal.message) && !ABOUT_IDS.test(refusal.message) ? 'assigned' : usual;
  // The images would run as root, so leaving the id out helps only if the cluster fills one in.
  return !pod || namesUser(pod) ? 'assigned' : usual;
}

/** Finds out what the sandbox's policies ask of the pods among these manifests. It changes nothing. */
export async function detectPlatform(
  cluster: Cluster,
  namespace: KubeObject,
  { runAsUser, ...settings }: PlatformSettings,
  manifests: Manifest[],
): Promise<Platform> {
  const [limitRanges, quotas] = await Promise.all([
    cluster.list<LimitRange>(kinds.limitRanges),
    cluster.list<ResourceQuota>(kinds.resourceQuotas),
  ]);
  // A drill may have changed the app's own quota.
  const others = quotas.filter(({ metadata }) => !ownQuotas({ manifests }).includes(metadata.name));
  const platform = { ...settings, resources: resourceRules(limitRanges, others, podCount(manifests) + SURGE_PODS) };
  if (runAsUser) return { ...platform, ids: { user: runAsUser, group: runAsUser } };
  const sample = manifests.find(({ kind }) => KINDS_WITH_PODS.includes(kind));
  return { ...platform, ids: sample && (await chooseIds(cluster, namespace, sample, platform)) };
}
