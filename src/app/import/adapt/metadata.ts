import type { CronJob, Deployment, KubeObject, Service, StatefulSet } from '../../../cluster/objects.ts';
import { podTemplateOf } from '../../workloads.ts';
import { keepOnly, type Labels } from '../objects.ts';
import { SET_BY_CLUSTER } from '../reasons.ts';
import type { Report } from '../report.ts';

type Metadata = Partial<KubeObject['metadata']>;

const FROM_CLUSTER = [
  'uid',
  'resourceVersion',
  'generation',
  'generateName',
  'creationTimestamp',
  'deletionTimestamp',
  'deletionGracePeriodSeconds',
  'managedFields',
  'ownerReferences',
  'finalizers',
  'selfLink',
] as const;

const CLOUD_IDENTITY = /amazonaws\.com\/role|iam\.gke\.io|azure\.workload\.identity|aadpodidbinding/;
const KEPT_ANNOTATIONS = /^kubectl\.kubernetes\.io\/default-(logs-)?container$/;
const CLUSTER_LABELS =
  /^((rollouts-)?pod-template-(hash|generation)|controller-revision-hash|(batch\.kubernetes\.io\/)?(controller-uid|job-name))$/;
const CONTROLLER_LABELS =
  /(^|\.)(istio\.io|linkerd\.io|kuma\.io|consul\.hashicorp\.com|dapr\.io|fluxcd\.io|argoproj\.io|kubedrill\.io|datadoghq\.com|keel\.sh)\/|^istio-injection$/;

const IDENTITY = 'The copy must not get a cloud identity.';
const CONTROLLERS =
  'Annotations and some labels tell other tools to act: to add a sidecar, publish a name, scrape or alert. Annotations may also hold Secret values.';

function whyRemoved(label: string): string | undefined {
  if (CLUSTER_LABELS.test(label)) return SET_BY_CLUSTER;
  if (CLOUD_IDENTITY.test(label)) return IDENTITY;
  return CONTROLLER_LABELS.test(label) ? CONTROLLERS : undefined;
}

/** The object's own metadata, and that of each template in it. */
function metadataIn(object: KubeObject): Metadata[] {
  const claims = (object as StatefulSet).spec?.volumeClaimTemplates ?? [];
  const holders = [object, (object as CronJob).spec?.jobTemplate, podTemplateOf(object), ...claims];
  return holders.flatMap((holder) => holder?.metadata ?? []);
}

/** The annotations that the pods read through the downward API. */
function annotationsInUse(object: KubeObject): Set<string | undefined> {
  const pod = JSON.stringify(podTemplateOf(object)?.spec ?? {});
  return new Set([...pod.matchAll(/metadata\.annotations\['([\w./-]{1,320})'\]/g)].map(([, key]) => key));
}

function cleanLabels(labels: Labels | undefined, object: KubeObject, report: Report): void {
  for (const key of Object.keys(labels ?? {})) {
    const reason = whyRemoved(key);
    if (!reason) continue;
    delete labels?.[key];
    report.change(object, `removed label ${key}`, reason);
  }
}

/** A selector may not ask for a label that the pods lost. */
function cleanSelector(object: KubeObject, report: Report): void {
  if (object.kind === 'Service') cleanLabels((object as Service).spec?.selector, object, report);
  const selector = object.kind === 'Service' ? undefined : (object as Deployment).spec?.selector;
  cleanLabels(selector?.matchLabels, object, report);
  if (selector) keepOnly(selector, 'matchExpressions', ({ key }) => !whyRemoved(key));
}

export function cleanMetadata(object: KubeObject, report: Report): void {
  const inUse = annotationsInUse(object);
  for (const metadata of metadataIn(object)) {
    report.editor(object, SET_BY_CLUSTER).remove(metadata, ...FROM_CLUSTER);
    if (metadata.namespace)
      report.change(object, `removed namespace ${metadata.namespace}`, 'The app runs in its sandbox.');
    delete metadata.namespace;
    cleanLabels(metadata.labels, object, report);
    for (const key of Object.keys(metadata.annotations ?? {})) {
      if (KEPT_ANNOTATIONS.test(key) || inUse.has(key)) continue;
      delete metadata.annotations?.[key];
      report.change(object, `removed annotation ${key}`, CLOUD_IDENTITY.test(key) ? IDENTITY : CONTROLLERS);
    }
    for (const field of ['labels', 'annotations'] as const) {
      if (Object.keys(metadata[field] ?? {}).length === 0) delete metadata[field];
    }
  }
  cleanSelector(object, report);
}
