import type { App } from '../../app/app.ts';
import { containersOf, podTemplateOf } from '../../app/workloads.ts';
import { kinds } from '../../cluster/kinds.ts';
import type { KubeObject, PersistentVolumeClaim, ResourceQuota, Role, StatefulSet } from '../../cluster/objects.ts';
import { formatQuantity, parseQuantity } from '../../kubectl/quantity.ts';
import { type Manifest, readManifests } from '../manifests.ts';
import { roleRules } from '../role.ts';

export const POD_SECURITY_LABEL = 'pod-security.kubernetes.io/enforce';
const GIBIBYTE = 2 ** 30;
/** Room for a drill's extra pods, and for Jobs that overlap. */
const SPARE_PODS = 8;

export function componentsNeedingRoot({ components }: App): string[] {
  return Object.keys(components).filter((name) => components[name]?.needsRoot);
}

function sum(amounts: (string | number | undefined)[]): number {
  return amounts.reduce<number>((total, amount) => total + parseQuantity(String(amount ?? 0)), 0);
}

/** Twice what the app needs, since a rolling update runs old and new pods side by side, and a little more. */
function quotaFor({ objects }: App): Record<string, string> {
  const pods = objects
    .filter(podTemplateOf)
    .flatMap((object) => Array<KubeObject>((object as StatefulSet).spec?.replicas ?? 1).fill(object));
  const resources = pods.flatMap(containersOf).map((container) => container.resources ?? {});
  const claims: Pick<PersistentVolumeClaim, 'spec'>[] = [
    ...(objects.filter(({ kind }) => kind === kinds.persistentVolumeClaims.kind) as PersistentVolumeClaim[]),
    ...pods.flatMap((object) => (object as StatefulSet).spec?.volumeClaimTemplates ?? []),
  ];
  const withSpare = (bytes: number): string => formatQuantity((Math.ceil(bytes / GIBIBYTE) + 1) * GIBIBYTE, 'binary');
  return {
    pods: String(2 * pods.length + SPARE_PODS),
    'requests.memory': withSpare(2 * sum(resources.map(({ requests, limits }) => requests?.memory ?? limits?.memory))),
    'limits.memory': withSpare(2 * sum(resources.map(({ limits }) => limits?.memory))),
    persistentvolumeclaims: String(claims.length + 1),
    'requests.storage': withSpare(sum(claims.map(({ spec }) => spec?.resources?.requests?.storage))),
  };
}

/** A sandbox's Namespace, guards and Role. Those of a team's app are the shipped ones, with its own sizes and names. */
export function guardsFor(app: App | undefined, sandbox: string): Manifest[] {
  const manifests = readManifests('sandbox', sandbox);
  if (!app || app.isBuiltIn) return manifests;
  for (const { kind, object } of manifests) {
    if (kind === kinds.roles) (object as Role).rules = roleRules(app);
    if (kind === kinds.resourceQuotas) Object.assign((object as ResourceQuota).spec?.hard ?? {}, quotaFor(app));
    if (kind === kinds.namespaces && componentsNeedingRoot(app).length > 0)
      object.metadata.labels = { ...object.metadata.labels, [POD_SECURITY_LABEL]: 'baseline' };
  }
  return manifests;
}
