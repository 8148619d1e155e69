import { ApiError, type Cluster } from '../../cluster/cluster.ts';
import { kinds } from '../../cluster/kinds.ts';
import type { CronJob, KubeObject, Pod, StatefulSet } from '../../cluster/objects.ts';
import { podSpecOf } from '../../kubectl/write/pod-template.ts';

/** A dry run counts on top of the pods that it would replace, so a full quota says nothing. Quotas are asked last. */
const QUOTA_IS_FULL = /exceeded quota|status unknown for quota/;
const OWNER_UID = '00000000-0000-0000-0000-000000000000';
const CONTROLLERS: Record<string, string> = { Deployment: 'ReplicaSet', CronJob: 'Job' };

export interface Admission {
  /** The pod as the cluster would store it, where that is known. */
  pod?: Pod;
  refusal?: ApiError;
}

/** The pod that a workload's controller would make. It has an owner, since some policies refuse pods without one. */
function podOf(workload: KubeObject): Pod {
  const { apiVersion, kind, metadata } = workload;
  const template = ((workload as CronJob).spec?.jobTemplate ?? (workload as StatefulSet)).spec?.template;
  // The account may not exist until the app is installed.
  const { serviceAccountName: _, serviceAccount: __, volumes = [], ...spec } = podSpecOf(workload);
  const claims = ((workload as StatefulSet).spec?.volumeClaimTemplates ?? []).map(({ metadata }) => {
    const name = String(metadata?.name);
    return { name, persistentVolumeClaim: { claimName: name } };
  });
  const owner = { apiVersion, kind: CONTROLLERS[kind] ?? kind, name: metadata.name, uid: OWNER_UID, controller: true };
  const { labels, annotations } = template?.metadata ?? metadata;
  return {
    apiVersion: 'v1',
    kind: 'Pod',
    metadata: { name: `${metadata.name}-dry-run`, labels, annotations, ownerReferences: template && [owner] },
    spec: { ...spec, volumes: [...volumes, ...claims] },
  };
}

/** Asks the cluster's policies about a workload's pod, in a dry run. */
export async function tryPod(cluster: Cluster, workload: KubeObject): Promise<Admission> {
  try {
    return { pod: await cluster.create<Pod>(kinds.pods, podOf(workload), { dryRun: true }) };
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    return QUOTA_IS_FULL.test(error.message) ? {} : { refusal: error };
  }
}

/** A refusal by a policy, and not by RBAC or because the object is malformed. */
export function isPolicyRefusal(error: unknown): boolean {
  if (!(error instanceof ApiError) || /cannot \w+ resource|attempting to grant/.test(error.message)) return false;
  return error.status === 403 || /denied (the )?request/.test(error.message);
}

/** The reason alone, without the name of the pod that was made up for the dry run. */
export function reasonOf({ message }: ApiError): string {
  return message.replace(/^pods? "[^"]+-dry-run" is (forbidden|invalid): /i, '');
}
