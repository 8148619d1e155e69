import type { Scenario } from '../../catalog/drill.ts';
import type { Cluster, Patch } from '../../cluster/cluster.ts';
import { type Kind, kinds } from '../../cluster/kinds.ts';
import type { KubeObject } from '../../cluster/objects.ts';
import { messageOf } from '../../common/errors.ts';
import { runKubectl } from '../../kubectl/kubectl.ts';
import type { Installation } from '../installation.ts';
import type { Manifest } from '../manifests.ts';
import { adaptWrites, KINDS_WITH_PODS, type Platform } from './adapt.ts';
import { isPolicyRefusal, reasonOf, tryPod } from './admission.ts';
import { exceededQuotas, ownQuotas } from './quota.ts';

/** The lines that can change what a pod looks like. They only create and patch, which a dry run can hold back. */
const CHANGES_PODS = /^\s*(kubectl\s+)?(set|patch|apply|create|scale)\s/;

/** The reasons for which the platform's policies would refuse these objects' pods. */
export async function policyObjections(
  cluster: Cluster,
  installation: Installation,
  manifests = installation.manifests,
): Promise<string[]> {
  const workloads = manifests.filter(({ kind }) => KINDS_WITH_PODS.includes(kind));
  const admissions = await Promise.all(workloads.map(({ object }) => tryPod(cluster, object)));
  const refusals = admissions.flatMap(({ refusal }) =>
    refusal && (isPolicyRefusal(refusal) || refusal.status === 422) ? reasonOf(refusal) : [],
  );
  return [...new Set([...refusals, ...(await exceededQuotas(cluster, manifests, ownQuotas(installation)))])];
}

/** Runs a drill's changes as dry runs. Returns the objects that they would leave, and what policies refused. */
async function dryRun(
  cluster: Cluster,
  platform: Platform,
  { inject }: Scenario,
): Promise<{ changed: Manifest[]; refusals: string[] }> {
  const changed = new Map<string, Manifest>();
  const refusals: string[] = [];
  async function note<T extends KubeObject>(kind: Kind, write: Promise<T>): Promise<T> {
    const object = await write.catch((error: unknown) => {
      if (isPolicyRefusal(error)) refusals.push(messageOf(error));
      throw error;
    });
    // A pod that exists has been admitted already.
    if (kind !== kinds.pods) changed.set(`${kind.kind}/${object.metadata.name}`, { kind, object });
    return object;
  }
  const rehearsal: Cluster = {
    ...cluster,
    create: <T extends KubeObject>(kind: Kind, object: KubeObject) =>
      note(kind, cluster.create<T>(kind, object, { dryRun: true })),
    patch: <T extends KubeObject>(kind: Kind, name: string, patch: Patch) =>
      note(kind, cluster.patch<T>(kind, name, patch, { dryRun: true })),
  };
  for (const line of inject.filter((each) => CHANGES_PODS.test(each))) {
    // A line may depend on an earlier one. Its other faults show when it really runs.
    await runKubectl(line, { cluster: adaptWrites(rehearsal, platform), access: 'author' }).catch(() => undefined);
  }
  return { changed: [...changed.values()], refusals };
}

/** Why the platform's policies would keep this fault from showing, or undefined. It changes nothing. */
export async function whyPolicyForbids(
  cluster: Cluster,
  installation: Installation,
  scenario: Scenario,
): Promise<string | undefined> {
  const { changed, refusals } = await dryRun(cluster, installation.platform, scenario);
  // The sandbox's own guards are the same everywhere, so a drill that hits one does it on purpose.
  const ownGuard = new RegExp(`violates PodSecurity|exceeded quota: (${ownQuotas(installation).join('|')}),`);
  // A team may write a drill about its platform's own policy.
  const isEvidence = (reason: string): boolean =>
    scenario.evidence.some(
      ({ shows }) => shows && new RegExp(shows, 'm').test(`ReplicaFailure FailedCreate is forbidden: ${reason}`),
    );
  const reasons = [...refusals, ...(await policyObjections(cluster, installation, changed))].filter(
    (each) => !ownGuard.test(each) && !isEvidence(each),
  );
  // A refusal that the healthy app's pods get too is not caused by the fault.
  const aboutAnyPod = reasons.length > 0 ? await policyObjections(cluster, installation) : [];
  const reason = reasons.find((each) => !aboutAnyPod.includes(each));
  return reason && `a policy of this cluster refuses its fault (${reason})`;
}
