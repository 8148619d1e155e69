import { PRACTICE_PRIORITY_CLASS } from '../../app/reserved.ts';
import type { Cluster, Patch, WriteOptions } from '../../cluster/cluster.ts';
import { type Kind, kinds } from '../../cluster/kinds.ts';
import type { Container, KubeObject, PodSpec } from '../../cluster/objects.ts';
import { replaceImage } from './images.ts';
import { fitResources, type ResourceRules, raiseCpuLimit } from './resources.ts';
import type { PlatformSettings } from './settings.ts';

/** What a cluster asks of pods: the admin's settings, and what kubedrill found out. */
export interface Platform extends Omit<PlatformSettings, 'runAsUser'> {
  /** `assigned` means that pods name none, and the cluster fills them in. Undefined keeps the app's own. */
  ids?: { user: number; group: number } | 'assigned' | undefined;
  resources?: ResourceRules | undefined;
}

const PRIORITY_CLASSES: unknown[] = ['kubedrill-shop', PRACTICE_PRIORITY_CLASS];

export const KINDS_WITH_PODS: Kind[] = [
  kinds.pods,
  kinds.deployments,
  kinds.replicaSets,
  kinds.statefulSets,
  kinds.jobs,
  kinds.cronJobs,
];

/** Parts whose keys are the user's, so that `image` there is no image. */
const USERS_KEYS = /^(metadata|labels|annotations|selector|matchLabels|nodeSelector)$/;
const ID_FIELDS: Record<string, 'user' | 'group'> = { runAsUser: 'user', runAsGroup: 'group', fsGroup: 'group' };

function adaptValue(value: unknown, field: string, { images = [], priorityClass, ids }: Platform): unknown {
  if (field === 'image' && typeof value === 'string') return replaceImage(value, images);
  if (field === 'priorityClassName' && PRIORITY_CLASSES.includes(value)) return priorityClass ?? value;
  const id = ID_FIELDS[field];
  // Root stays root: a drill may ask for it in order to be refused.
  if (ids && id && typeof value === 'number' && value > 0) return ids === 'assigned' ? undefined : ids[id];
  return value;
}

function adaptContainer(container: Container, { resources }: Platform): Container {
  if (!resources) return container;
  // Pod Security demands a security context, so an entry without one only patches a container that exists.
  const isComplete = container.image && container.securityContext;
  return isComplete ? fitResources(container, resources) : raiseCpuLimit(container, resources);
}

function withPullSecrets(spec: PodSpec, { pullSecrets = [] }: Platform): PodSpec {
  const own = spec.imagePullSecrets ?? [];
  const added = pullSecrets.filter((name) => !own.some((each) => each.name === name)).map((name) => ({ name }));
  return added.length > 0 ? { ...spec, imagePullSecrets: [...own, ...added] } : spec;
}

/** Goes by the names of fields, so it works on a whole object and on any part of one that a patch holds. */
function adaptField(value: unknown, field: string, platform: Platform): unknown {
  if (Array.isArray(value)) return value.map((item) => adaptField(item, field, platform));
  if (typeof value !== 'object' || value === null) return adaptValue(value, field, platform);
  if (USERS_KEYS.test(field)) return value;
  const adapted = Object.fromEntries(
    Object.entries(value)
      .map(([key, child]) => [key, adaptField(child, key, platform)])
      .filter(([, child]) => child !== undefined),
  );
  if (field === 'containers' || field === 'initContainers') return adaptContainer(adapted, platform);
  return field === 'spec' && Array.isArray(adapted.containers) ? withPullSecrets(adapted, platform) : adapted;
}

export function adaptObject<T extends KubeObject>(kind: Kind, object: T, platform: Platform): T {
  return KINDS_WITH_PODS.includes(kind) ? (adaptField(object, '', platform) as T) : object;
}

export function adaptPatch(kind: Kind, patch: Patch, platform: Platform): Patch {
  if (!KINDS_WITH_PODS.includes(kind)) return patch;
  if (patch.type !== 'json' || !Array.isArray(patch.body))
    return { ...patch, body: adaptField(patch.body, '', platform) };
  const body = patch.body.flatMap((operation: { path?: string; value?: unknown } | null) => {
    if (operation?.value === undefined) return [operation];
    const field = String(operation.path)
      .split('/')
      .findLast((part) => !/^(\d+|-)$/.test(part));
    const value = adaptField(operation.value, field ?? '', platform);
    return value === undefined ? [] : [{ ...operation, value }];
  });
  return { ...patch, body };
}

/** Lets drills that were written for the stock app run on this platform. */
export function adaptWrites(cluster: Cluster, platform: Platform): Cluster {
  return {
    ...cluster,
    create: <T extends KubeObject>(kind: Kind, object: KubeObject, options?: WriteOptions) =>
      cluster.create<T>(kind, adaptObject(kind, object, platform), options),
    patch: <T extends KubeObject>(kind: Kind, name: string, patch: Patch, options?: WriteOptions) =>
      cluster.patch<T>(kind, name, adaptPatch(kind, patch, platform), options),
    addEphemeralContainer: (pod, container) =>
      cluster.addEphemeralContainer(pod, adaptField(container, 'ephemeralContainers', platform) as typeof container),
  };
}
