import type { DaemonSet, Deployment, Job, KubeObject, Pod } from '../../../cluster/objects.ts';
import type { Workload } from '../objects.ts';
import { WORKLOAD_KIND } from '../reasons.ts';
import type { Report } from '../report.ts';

function fromPod({ metadata, spec }: Pod): Deployment | Job {
  const template = { metadata: { labels: { ...metadata.labels }, annotations: { ...metadata.annotations } }, spec };
  if ((spec?.restartPolicy ?? 'Always') !== 'Always') {
    return { apiVersion: 'batch/v1', kind: 'Job', metadata, spec: { template } };
  }
  delete spec?.activeDeadlineSeconds;
  const selector = { matchLabels: { ...metadata.labels } };
  return { apiVersion: 'apps/v1', kind: 'Deployment', metadata, spec: { replicas: 1, selector, template } };
}

function fromDaemonSet({ metadata, spec }: DaemonSet): Deployment | undefined {
  const pod = spec?.template.spec;
  const readsNode = pod?.volumes?.some(
    ({ hostPath }) => hostPath && !/localtime|timezone|zoneinfo/.test(hostPath.path),
  );
  if (!spec || pod?.hostPID || readsNode) return undefined;
  const { selector, template } = spec;
  return { apiVersion: 'apps/v1', kind: 'Deployment', metadata, spec: { replicas: 1, selector, template } };
}

/** Turns bare Pods and DaemonSets into kinds that an app may have, and leaves out node agents. */
export function convertKinds(objects: KubeObject[], report: Report): KubeObject[] {
  return objects.flatMap((object) => {
    if (object.kind !== 'Pod' && object.kind !== 'DaemonSet') return object;
    const converted = object.kind === 'Pod' ? fromPod(object) : fromDaemonSet(object);
    if (converted) report.change(object, `${object.kind} -> ${converted.kind}`, WORKLOAD_KIND);
    else report.leaveOut(object, "These are node agents. They need the node's files or processes.");
    return converted ?? [];
  });
}

const OWN_LABEL = 'workload';

/** Gives a label of its own to each workload whose pods cannot be told from another's. */
export function labelPods(workloads: Workload[], report: Report): void {
  const identityOf = ({ template }: Workload): string =>
    JSON.stringify(Object.entries(template.metadata?.labels ?? {}).sort());
  const identities = workloads.map(identityOf);
  for (const [index, { object, name, template }] of workloads.entries()) {
    const selector = object.apiVersion === 'apps/v1' ? (object as Deployment).spec?.selector : undefined;
    const selectsAll = selector && !selector.matchExpressions && Object.keys(selector.matchLabels ?? {}).length === 0;
    const identity = identities[index] ?? '';
    const isShared = identities.indexOf(identity) !== identities.lastIndexOf(identity);
    if (identity !== '[]' && !isShared && !selectsAll) continue;
    const label = { [OWN_LABEL]: name.slice(-63).replace(/^[.-]+/, '') };
    template.metadata = { ...template.metadata, labels: { ...template.metadata?.labels, ...label } };
    if (selector) selector.matchLabels = { ...selector.matchLabels, ...label };
    report.change(object, `added the pod label ${OWN_LABEL}=NAME`, "Drills find a workload's pods by their labels.");
  }
}
