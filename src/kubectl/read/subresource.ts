import { ApiError } from '../../cluster/cluster.ts';
import { type Kind, kinds } from '../../cluster/kinds.ts';
import type { Deployment, KubeObject, Table } from '../../cluster/objects.ts';
import { selectorText } from '../../cluster/selectors.ts';
import { KubedrillError } from '../../common/errors.ts';
import { age } from '../durations.ts';
import { KubectlError } from '../output.ts';
import type { FetchedTarget, Target } from '../targets.ts';

// Both subresources are views of the object itself. Working them out here needs no further right in the sandbox's
// Role, and works on a recording too.

const WITH_SCALE: Kind[] = [kinds.deployments, kinds.replicaSets, kinds.statefulSets];
const WITH_STATUS: Kind[] = [
  ...WITH_SCALE,
  kinds.pods,
  kinds.services,
  kinds.persistentVolumeClaims,
  kinds.resourceQuotas,
  kinds.daemonSets,
  kinds.jobs,
  kinds.cronJobs,
  kinds.horizontalPodAutoscalers,
  kinds.ingresses,
  kinds.podDisruptionBudgets,
  kinds.namespaces,
  kinds.nodes,
  kinds.persistentVolumes,
  kinds.admissionPolicies,
];

export function checkSubresource(subresource: string, targets: Target[]): void {
  if (subresource !== 'status' && subresource !== 'scale') {
    throw new KubedrillError('usage', '--subresource takes status or scale here. For a log, use "logs".');
  }
  if (targets.some(({ name }) => name === undefined)) {
    throw new KubectlError(
      'subresource cannot be used when bulk resources are specified',
      `Name one object, as in: get {example.workload} --subresource=${subresource}`,
    );
  }
}

/** Splits the targets into those whose kind has the subresource, and the server's error for each of the others. */
export function havingSubresource(subresource: string, targets: Target[]): [Target[], ApiError[]] {
  const has = ({ kind }: Target): boolean => (subresource === 'scale' ? WITH_SCALE : WITH_STATUS).includes(kind);
  const missing = new ApiError(404, 'NotFound', 'the server could not find the requested resource');
  return [targets.filter(has), targets.filter((target) => !has(target)).map(() => missing)];
}

function scaleRow({ object }: Table['rows'][number], now: number): Table['rows'][number] {
  const { metadata, spec, status } = object as Deployment;
  const { name, namespace, uid, resourceVersion, creationTimestamp } = metadata;
  const [desired = 0, replicas = 0] = [spec?.replicas, status?.replicas];
  const scale = {
    apiVersion: 'autoscaling/v1',
    kind: 'Scale',
    metadata: { name, namespace, uid, resourceVersion, creationTimestamp },
    spec: desired ? { replicas: desired } : {},
    status: { replicas, selector: selectorText(spec?.selector ?? {}) },
  };
  return { cells: [name, desired, replicas, age(creationTimestamp, now)], object: scale as KubeObject };
}

export function asScale({ table, ...target }: FetchedTarget, now: number): FetchedTarget {
  const columnDefinitions = ['Name', 'Desired', 'Available', 'Age'].map((name) => ({
    name,
    type: 'string',
    format: '',
    priority: 0,
  }));
  return { ...target, table: { ...table, columnDefinitions, rows: table.rows.map((row) => scaleRow(row, now)) } };
}
