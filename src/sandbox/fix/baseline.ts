import type { App } from '../../app/app.ts';
import { type Cluster, unlessMissing } from '../../cluster/cluster.ts';
import { type Kind, kinds } from '../../cluster/kinds.ts';
import type { Deployment, KubeObject } from '../../cluster/objects.ts';
import { revisionsOf, withoutHash } from '../../kubectl/rollout/revisions.ts';
import type { Installation } from '../installation.ts';
import type { ImageMap } from '../platform/images.ts';

/** The sandbox before the fault. Objects go by `Kind/name`. */
export interface Baseline {
  /** Every harmless version of each of the app's objects. A fix may give a field the value that it has in any of them. */
  versions: Map<string, KubeObject[]>;
  /** The ConfigMaps and Secrets that the platform keeps there. */
  others: Set<string>;
  app: App;
  images: ImageMap;
}

export function referenceTo({ kind, metadata }: KubeObject): string {
  return `${kind}/${metadata.name}`;
}

/** Every harmless version of every object of one kind. */
export function versionsOfKind<T extends KubeObject>({ versions }: Baseline, { kind }: Kind): T[] {
  return [...versions.values()].flat().filter((version): version is T => version.kind === kind);
}

/** Lets a fix go back to this version of an object. Pass it as the server returns it, with its defaults. */
export function addHarmlessVersion({ versions, others }: Baseline, object: KubeObject): void {
  const reference = referenceTo(object);
  versions.set(reference, [...(versions.get(reference) ?? []), structuredClone(object)]);
  others.delete(reference);
}

/** The workload as `rollout undo` would leave it, for each of its revisions. */
export async function earlierVersions(cluster: Cluster, object: KubeObject): Promise<Deployment[]> {
  if (!['Deployment', 'StatefulSet', 'DaemonSet'].includes(object.kind)) return [];
  const { metadata, spec } = object as Deployment;
  return (await revisionsOf(cluster, object)).map(({ template, annotations }) => ({
    ...object,
    metadata: object.kind === 'Deployment' ? { ...metadata, annotations } : metadata,
    spec: spec && { ...spec, template: withoutHash(template) },
  }));
}

export async function takeBaseline(cluster: Cluster, installation: Installation): Promise<Baseline> {
  const [own, present] = await Promise.all([
    Promise.all(
      installation.manifests.map(async ({ kind, object }) => {
        const stored = await unlessMissing(cluster.get(kind, object.metadata.name));
        return stored ? [stored, object, ...(await earlierVersions(cluster, stored))] : [];
      }),
    ),
    Promise.all([cluster.list(kinds.configMaps), cluster.list(kinds.secrets)]),
  ]);
  const baseline: Baseline = {
    versions: new Map(),
    others: new Set(present.flat().map(referenceTo)),
    app: installation.app,
    images: installation.platform.images ?? [],
  };
  for (const version of own.flat()) addHarmlessVersion(baseline, version);
  return baseline;
}
