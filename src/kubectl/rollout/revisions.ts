import type { Cluster, Patch } from '../../cluster/cluster.ts';
import { kinds } from '../../cluster/kinds.ts';
import type { KubeObject, PodTemplate, ReplicaSet } from '../../cluster/objects.ts';
import { KubectlError } from '../output.ts';

export interface Revision {
  number: number;
  changeCause: string | undefined;
  annotations: Record<string, string>;
  template: PodTemplate;
  /** The ReplicaSet or ControllerRevision that holds it. */
  record: KubeObject;
}

export function isControlledBy({ metadata }: KubeObject, owner: KubeObject): boolean {
  return metadata.ownerReferences?.some(({ uid, controller }) => controller && uid === owner.metadata.uid) ?? false;
}

export function checkRollsOut({ kind }: KubeObject): void {
  if (['Deployment', 'StatefulSet', 'DaemonSet'].includes(kind)) return;
  throw new KubectlError(
    `a ${kind} has no rollouts`,
    'Deployments and StatefulSets do, as in: rollout status {example.workload}',
  );
}

/** The number of a ReplicaSet or a ControllerRevision. */
export function revisionNumber({ revision, metadata }: KubeObject & { revision?: number }): number {
  return revision ?? Number(metadata.annotations?.['deployment.kubernetes.io/revision']);
}

/** Oldest first. */
export async function revisionsOf(cluster: Cluster, workload: KubeObject): Promise<Revision[]> {
  checkRollsOut(workload);
  const kind = workload.kind === 'Deployment' ? kinds.replicaSets : kinds.controllerRevisions;
  const records = await cluster.list<ReplicaSet & { revision?: number; data?: Pick<ReplicaSet, 'spec'> }>(kind);
  return records
    .filter((record) => isControlledBy(record, workload))
    .map((record) => {
      const { metadata, spec, data } = record;
      const { annotations = {} } = metadata;
      const { $patch: _, ...template }: PodTemplate & { $patch?: string } = (data?.spec ?? spec)?.template ?? {};
      return {
        number: revisionNumber(record),
        changeCause: annotations['kubernetes.io/change-cause'],
        annotations,
        template,
        record,
      };
    })
    .sort((a, b) => a.number - b.number);
}

/** A ReplicaSet's template as its Deployment had it. */
export function withoutHash(template: PodTemplate = {}): PodTemplate {
  const { 'pod-template-hash': _, ...labels } = template.metadata?.labels ?? {};
  return { ...template, metadata: { ...template.metadata, labels } };
}

const CONTROLLER_ANNOTATIONS = /^(deployment\.kubernetes\.io\/|kubectl\.kubernetes\.io\/last-applied-configuration$)/;

/** A Deployment also gets back the annotations that it had, its change cause among them. */
export function restorePatch({ kind, metadata }: KubeObject, revision: Revision): Patch {
  const template = { op: 'replace', path: '/spec/template', value: withoutHash(revision.template) };
  if (kind !== 'Deployment') return { type: 'json', body: [template] };
  const value = Object.fromEntries([
    ...Object.entries(metadata.annotations ?? {}).filter(([key]) => CONTROLLER_ANNOTATIONS.test(key)),
    ...Object.entries(revision.annotations).filter(([key]) => !CONTROLLER_ANNOTATIONS.test(key)),
  ]);
  return { type: 'json', body: [template, { op: 'add', path: '/metadata/annotations', value }] };
}
