import type { KubeObject } from '../../../cluster/objects.ts';
import { didYouMean } from '../../../common/did-you-mean.ts';
import { isMapping } from '../objects.ts';
import { NO_RIGHTS, WORKLOAD_KIND } from '../reasons.ts';
import type { Report } from '../report.ts';
import { type Manifest, mistakeIn } from './manifests.ts';

/** The kinds that import keeps, each with its present apiVersion. */
const KEPT = new Map([
  ...['Deployment', 'StatefulSet', 'DaemonSet'].map((kind) => [kind, 'apps/v1'] as const),
  ...['Job', 'CronJob'].map((kind) => [kind, 'batch/v1'] as const),
  ...['Pod', 'Service', 'ConfigMap', 'Secret', 'PersistentVolumeClaim', 'ServiceAccount'].map(
    (kind) => [kind, 'v1'] as const,
  ),
  ['PodDisruptionBudget', 'policy/v1'],
]);

const BUILT_IN_GROUPS = ['', 'apps', 'batch', 'extensions', 'policy'];
/** These keep a number of equal pods running, as a Deployment does. */
const LIKE_DEPLOYMENT = [
  '/ReplicationController',
  'apps/ReplicaSet',
  'extensions/ReplicaSet',
  'argoproj.io/Rollout',
  'apps.openshift.io/DeploymentConfig',
];
const POD_OWNERS =
  /^(Deployment|ReplicaSet|ReplicationController|StatefulSet|DaemonSet|Job|CronJob|Rollout|DeploymentConfig)$/;

const REASONS: [kinds: RegExp, reason: string][] = [
  [/^(Ingress|Route|IngressRoute|Gateway|\w+Route|VirtualService)$/, 'A sandbox takes no traffic from outside.'],
  [/Autoscaler$|^Scaled(Object|Job)$/, 'An autoscaler would change the app during a drill.'],
  [/^(Cluster)?Role(Binding)?$/, NO_RIGHTS],
  [/NetworkPolicy$/, 'Your policies may allow traffic to production. network.yaml takes their place.'],
  [/^(Namespace|ResourceQuota|LimitRange)$/, 'kubedrill setup makes the namespace and its quota.'],
  [/^(Endpoints|EndpointSlice|Event|ControllerRevision|Lease|PodMetrics)$/, 'The cluster makes these itself.'],
  [/^(Kustomization|Component)$/, 'Import does not run kustomize or Flux. Import what they render.'],
  [
    /^(PersistentVolume|Node|CustomResourceDefinition|APIService|PodSecurityPolicy|CSIDriver)$|Class$|WebhookConfiguration$|AdmissionPolicy/,
    'These belong to the whole cluster. An app stays inside its namespace.',
  ],
];
const OTHER_KIND =
  'A sandbox runs no custom resources or other kinds. What an operator would make from them is missing too.';

function groupOf({ apiVersion }: KubeObject): string {
  return apiVersion.includes('/') ? apiVersion.slice(0, apiVersion.indexOf('/')) : '';
}

function whyLeftOut(object: KubeObject, isKnown: boolean): string | undefined {
  const { kind, metadata } = object;
  if (!isKnown) return REASONS.find(([kinds]) => kinds.test(kind))?.[1] ?? OTHER_KIND;
  const owners = Array.isArray(metadata.ownerReferences) ? metadata.ownerReferences : [];
  const isMade = /^(Pod|Job)$/.test(kind) ? owners.length > 0 : owners.some((owner) => POD_OWNERS.test(owner?.kind));
  if (isMade && /^(Pod|Job|Replica.*)$/.test(kind)) return 'Their owners make these again.';
  const hooks = String(
    metadata.annotations?.['helm.sh/hook'] ?? metadata.annotations?.['argocd.argoproj.io/hook'] ?? '',
  );
  if (hooks && !/install|Sync\b/.test(hooks)) return 'These are tests, or hooks that do not run at an install.';
  if (kind === 'ServiceAccount' && metadata.name === 'default') return 'The cluster makes these itself.';
  if (
    kind === 'ConfigMap' &&
    /^(kube-root-ca\.crt|openshift-service-ca\.crt|istio-ca-root-cert)$/.test(metadata.name)
  ) {
    return 'The cluster makes these itself.';
  }
  const type = kind === 'Secret' ? String(Object(object).type) : '';
  if (type.startsWith('helm.sh/')) return "These are Helm's records of a release.";
  return type === 'kubernetes.io/service-account-token' ? NO_RIGHTS : undefined;
}

function toDeployment(object: KubeObject, spec: Record<string, unknown>, report: Report): void {
  report.change(object, `${object.kind} -> Deployment`, WORKLOAD_KIND);
  const { replicas, template, selector } = spec;
  const isPlain = /^(ReplicationController|DeploymentConfig)$/.test(object.kind);
  const kept = { replicas, selector: isPlain && selector ? { matchLabels: selector } : selector, template };
  Object.assign(object, { apiVersion: 'apps/v1', kind: 'Deployment', spec: JSON.parse(JSON.stringify(kept)) });
}

function upgrade(object: KubeObject, report: Report): void {
  const { spec } = Object(object);
  const wasOld = object.apiVersion !== KEPT.get(object.kind);
  report
    .editor(object, 'Kubernetes no longer serves the old version.')
    .set(object, 'apiVersion', KEPT.get(object.kind) ?? '');
  // The old versions took the selector from the pods' labels.
  const labels = spec?.template?.metadata?.labels;
  if (!wasOld || object.apiVersion !== 'apps/v1' || !labels || spec.selector) return;
  delete spec.selector;
  Object.assign(object, { spec: { selector: { matchLabels: { ...labels } }, ...spec } });
}

/** Picks the objects that belong in a sandbox, and brings each to a kind and version that import knows. */
export function pickObjects(manifests: Manifest[], report: Report): Manifest[] {
  return manifests.filter((manifest) => {
    const { object } = manifest;
    const { spec } = Object(object);
    const isBuiltIn = BUILT_IN_GROUPS.includes(groupOf(object));
    const isLikeDeployment = LIKE_DEPLOYMENT.includes(`${groupOf(object)}/${object.kind}`) && isMapping(spec?.template);
    const reason = whyLeftOut(object, isLikeDeployment || (isBuiltIn && KEPT.has(object.kind)));
    const hint = reason === OTHER_KIND && isBuiltIn && object.kind.length < 64 && didYouMean(object.kind, KEPT.keys());
    if (hint) throw mistakeIn(manifest, `Kubernetes has no kind "${object.kind}".${hint}`, object, 'kind');
    if (reason) {
      report.leaveOut(object.metadata.name ? object : placeOfKind(manifest), reason);
      return false;
    }
    if (isLikeDeployment) {
      toDeployment(object, spec, report);
      Object(object).spec.selector ??= { matchLabels: { ...spec.template.metadata?.labels } };
    }
    upgrade(object, report);
    return true;
  });
}

function placeOfKind({ object, file, offset }: Manifest): string {
  return `${object.kind} at ${file.place(offset)}`;
}
