import type { Container, CronJob, Deployment, KubeObject, PodTemplate, Service } from '../cluster/objects.ts';
import { labelMatcher } from '../cluster/selectors.ts';
import { type App, WORKLOAD_KINDS } from './app.ts';

type HasObjects = Pick<App, 'objects'>;

export function isWorkload(object: KubeObject): boolean {
  return WORKLOAD_KINDS.some(({ kind }) => kind === object.kind);
}

export function workloadOf({ objects }: HasObjects, component: string): KubeObject | undefined {
  return objects.find((object) => object.metadata.name === component && isWorkload(object));
}

/** Undefined for an object that makes no pods. */
export function podTemplateOf(object: KubeObject | undefined): PodTemplate | undefined {
  return ((object as CronJob | undefined)?.spec?.jobTemplate ?? (object as Deployment | undefined))?.spec?.template;
}

/** Init containers too. */
export function containersOf(object: KubeObject | undefined): Container[] {
  const { initContainers = [], containers = [] } = podTemplateOf(object)?.spec ?? {};
  return [...containers, ...initContainers];
}

/** The Services that send requests to a component. Those with an address of their own come before headless ones. */
export function servicesOf(app: HasObjects, component: string): Service[] {
  const labels = podTemplateOf(workloadOf(app, component))?.metadata?.labels ?? {};
  const isHeadless = ({ spec }: Service): number => Number(spec?.clusterIP === 'None');
  return app.objects
    .filter((object): object is Service => object.kind === 'Service')
    .filter(({ spec }) => {
      const wanted = Object.entries(spec?.selector ?? {});
      return wanted.length > 0 && wanted.every(([key, value]) => labels[key] === value);
    })
    .sort((a, b) => isHeadless(a) - isHeadless(b));
}

/** Goes by the pod's owner, since two workloads may share labels. A pod with no such owner is known by its labels. */
export function componentOfPod({ components }: Pick<App, 'components'>, { metadata }: KubeObject): string | undefined {
  const { kind = '', name = '' } = metadata.ownerReferences?.find(({ controller }) => controller) ?? {};
  // A ReplicaSet, and the Job of a CronJob, have their owner's name and a suffix.
  const owner = kind === 'StatefulSet' ? name : name.replace(kind === 'Job' ? /-\d{8,}$/ : /-[^-]+$/, '');
  const selects = (component: string): boolean => labelMatcher(components[component]?.selector)(metadata.labels);
  return Object.hasOwn(components, owner) && selects(owner) ? owner : Object.keys(components).find(selects);
}
