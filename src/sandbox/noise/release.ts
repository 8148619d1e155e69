import { isDeepStrictEqual } from 'node:util';
import type { HarmlessChange, Noise } from '../../app/app.ts';
import { podTemplateOf } from '../../app/workloads.ts';
import type { Cluster, Patch } from '../../cluster/cluster.ts';
import type { Kind } from '../../cluster/kinds.ts';
import type { Deployment, KubeObject, PodTemplate } from '../../cluster/objects.ts';
import { type Random, shuffled } from '../../common/random.ts';

const CHANGE_CAUSE = 'kubernetes.io/change-cause';
/** What a release says of itself when it changes only the version. */
const NO_CHANGE = 'Update dependencies';

/** A workload's next version. */
export interface Release<T extends KubeObject = KubeObject> {
  workload: T;
  /** Its change-cause. */
  cause: string;
}

export function templateOf(workload: KubeObject): PodTemplate {
  return podTemplateOf(workload) ?? {};
}

function isMap(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Merges lists by their items' names. New items go last, so that a drill's JSON patch finds the old ones in place. */
function merge<T>(target: T, addition: unknown): T {
  if (Array.isArray(addition)) {
    const old = (target ?? []) as { name?: string }[];
    const merged = old.map((item) => merge(item, addition.find(({ name }) => name === item.name) ?? {}));
    return [...merged, ...addition.filter(({ name }) => !old.some((item) => item.name === name))] as T;
  }
  if (!isMap(addition)) return addition as T;
  const old: Record<string, unknown> = isMap(target) ? target : {};
  return { ...old, ...Object.fromEntries(Object.entries(addition).map(([k, v]) => [k, merge(old[k], v)])) } as T;
}

export function mergeTemplate<T extends KubeObject>(workload: T, template: object): T {
  const spec = { spec: { template } };
  return merge(workload, workload.kind === 'CronJob' ? { spec: { jobTemplate: spec } } : spec);
}

function withChange<T extends KubeObject>(workload: T, change: HarmlessChange): T {
  const env = Object.entries(change.env).map(([name, value]) => ({ name, value }));
  const [main] = templateOf(workload).spec?.containers ?? [];
  const container = { name: main?.name, ...change.container, ...(env.length > 0 && { env }) };
  const metadata = Object.keys(change.annotations).length > 0 ? { annotations: change.annotations } : {};
  return mergeTemplate(workload, { metadata, spec: { containers: [container], ...change.pod } });
}

export function hasChange(workload: KubeObject, change: HarmlessChange): boolean {
  return isDeepStrictEqual(withChange(workload, change), workload);
}

/** The harmless changes that are meant for this workload. */
export function changesFor({ changes }: Noise, { metadata }: KubeObject): HarmlessChange[] {
  return changes.filter(({ components }) => components?.includes(metadata.name) ?? true);
}

/** Draws up to `count` of these changes that the workload does not have yet. */
export function drawChanges(
  workload: KubeObject,
  changes: HarmlessChange[],
  count: number,
  random: Random,
): HarmlessChange[] {
  return shuffled(
    changes.filter((change) => !hasChange(workload, change)),
    random,
  ).slice(0, count);
}

export function between(least: number, most: number, random: Random): number {
  return least + Math.floor(random() * (most - least + 1));
}

function nextVersion(last: string | undefined, random: Random): string {
  const [major = 0, minor = 0, patch = 0] = last?.split('.').map(Number) ?? [];
  if (!major) return `${between(1, 4, random)}.${between(2, 30, random)}.0`;
  return random() < 0.5 ? `${major}.${minor + 1}.0` : `${major}.${minor}.${patch + 1}`;
}

/** The workload with these changes, a new version, and a change-cause that names both and an author. */
export function releaseOf<T extends KubeObject>(
  workload: T,
  changes: HarmlessChange[],
  { authors, versionLabel }: Noise,
  random: Random,
): Release<T> {
  // A team's selectors may use any label, so its version is an annotation.
  const [place, key] = versionLabel ? (['labels', versionLabel] as const) : (['annotations', 'release'] as const);
  const version = nextVersion(templateOf(workload).metadata?.[place]?.[key], random);
  const summary = changes.map(({ cause }) => cause).join('; ') || NO_CHANGE;
  const cause = `v${version}: ${summary} (${shuffled(authors, random)[0]})`;
  const changed = mergeTemplate(changes.reduce(withChange, workload), { metadata: { [place]: { [key]: version } } });
  return { workload: merge(changed, { metadata: { annotations: { [CHANGE_CAUSE]: cause } } }), cause };
}

/** A patch that makes a workload equal to this one in one write, and so in one revision. */
export function patchTo(workload: KubeObject): Patch {
  const { labels = {}, annotations = {} } = workload.metadata;
  const parts = {
    '/spec': (workload as Deployment).spec,
    '/metadata/labels': labels,
    '/metadata/annotations': annotations,
  };
  return { type: 'json', body: Object.entries(parts).map(([path, value]) => ({ op: 'add', path, value })) };
}

/** Whether a dry run of the write passes. A policy may refuse a harmless change, and no round depends on one. */
export function isAdmitted(cluster: Cluster, kind: Kind, name: string, patch: Patch): Promise<boolean> {
  return cluster.patch(kind, name, patch, { dryRun: true }).then(
    () => true,
    () => false,
  );
}
