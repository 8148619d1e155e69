import { isDeepStrictEqual } from 'node:util';
import type { Deployment, KubeObject, Pod, Service } from '../../../cluster/objects.ts';
import { labelMatcher, selectorText } from '../../../cluster/selectors.ts';
import { RESERVED_NAMES } from '../../reserved.ts';
import { podTemplateOf } from '../../workloads.ts';
import { nameOf, type Report } from '../report.ts';
import { type Manifest, mistakeIn, placeOf } from './manifests.ts';

const NAME = /^[a-z0-9]([a-z0-9.-]{0,251}[a-z0-9])?$/;
const LABEL = /^([a-z0-9]([\w.-]{0,61}[a-z0-9])?)?$/i;
const LONGEST_IMAGE = 500;
const RUNS_PODS = /^(Deployment|StatefulSet|DaemonSet|CronJob|Job|Pod)$/;
const IF_A_PATCH = 'If this is a kustomize patch, import the output of kubectl kustomize.';

/** A name becomes a file's name, so it is checked before anything else uses it. */
export function checkName(manifest: Manifest): void {
  const { kind, metadata } = manifest.object;
  if (RESERVED_NAMES[kind]?.includes(metadata.name)) {
    throw mistakeIn(
      manifest,
      `${nameOf(manifest.object)}: a sandbox uses this name itself. Rename it.`,
      metadata,
      'name',
    );
  }
  if (typeof metadata.name === 'string' && NAME.test(metadata.name)) return;
  const demand = metadata.name === '' ? 'is missing' : 'must be text of lower-case letters, digits, "-" and "."';
  throw mistakeIn(manifest, `${kind}: metadata.name ${demand}.`, metadata, 'name');
}

function selectsOwnPods({ spec }: Deployment): boolean {
  try {
    const selector = selectorText(spec?.selector);
    return selector !== '' && labelMatcher(selector)(spec?.template.metadata?.labels);
  } catch {
    return false;
  }
}

function checkLabels(manifest: Manifest): void {
  const { object } = manifest;
  const refuse = (what: string, holder: object, field: string): Error =>
    mistakeIn(
      manifest,
      `${nameOf(object)}: ${what} must be at most 63 letters, digits, "-", "_" and ".".`,
      holder,
      field,
    );
  if (!LABEL.test(object.metadata.namespace ?? '')) throw refuse('the namespace', object.metadata, 'namespace');
  for (const labels of [object.metadata.labels ?? {}, podTemplateOf(object)?.metadata?.labels ?? {}]) {
    const key = Object.keys(labels).find((each) => !LABEL.test(labels[each] ?? ''));
    if (key) throw refuse(`the label ${key}`, labels, key);
  }
}

/** What the API server demands beyond its schema, as far as import relies on it. */
export function checkSpec(manifest: Manifest): void {
  const { object } = manifest;
  const refuse = (cause: string, holder?: object, field?: string): Error =>
    mistakeIn(manifest, `${nameOf(object)}: ${cause}`, holder, field);
  checkLabels(manifest);
  if (object.kind === 'Service') {
    const port = (object as Service).spec?.ports?.find((each) => each.port < 1 || each.port > 65_535);
    if (port) throw refuse('a port must be from 1 to 65535.', port, 'port');
  }
  if (!RUNS_PODS.test(object.kind)) return;
  const pod = object.kind === 'Pod' ? (object as Pod).spec : podTemplateOf(object)?.spec;
  if (!pod?.containers.length) throw refuse(`it has no containers. ${IF_A_PATCH}`);
  for (const container of [...(pod.initContainers ?? []), ...pod.containers]) {
    if (!container.image?.trim()) throw refuse(`container ${container.name} has no image. ${IF_A_PATCH}`, container);
    if (container.image.length > LONGEST_IMAGE) throw refuse('an image name is too long.', container, 'image');
    if (/[{$<\s]/.test(container.image)) {
      throw refuse(`the image of container ${container.name} is a placeholder. Fill it in first.`, container, 'image');
    }
  }
  if (object.apiVersion === 'apps/v1' && !selectsOwnPods(object as Deployment)) {
    throw refuse("spec.selector does not match the pods' labels.", (object as Deployment).spec, 'selector');
  }
}

function clash(first: Manifest, second: Manifest): string {
  const [one, other] = [first.object, second.object];
  const there = placeOf(first);
  if (one.kind !== other.kind) return `has the name of ${nameOf(one)} at ${there}. Each workload needs its own name.`;
  const namespaces = [one, other].map(({ metadata }) => metadata.namespace);
  if (namespaces.every(Boolean) && namespaces[0] !== namespaces[1]) {
    return `is in the namespaces ${namespaces.join(' and ')} (see ${there}). A sandbox is one namespace: import one of them.`;
  }
  return `is also at ${there}, and the two differ. Import only one. ${IF_A_PATCH}`;
}

/** Drops exact repeats. Of two versions that differ, import cannot know which one runs. */
export function withoutRepeats(manifests: Manifest[], report: Report): Manifest[] {
  const seen = new Map<string, Manifest>();
  const body = (object: KubeObject): object => ({ ...object, metadata: undefined });
  for (const manifest of manifests) {
    const { object } = manifest;
    const key = `${object.apiVersion === 'apps/v1' || object.kind === 'CronJob' ? '' : object.kind}/${object.metadata.name}`;
    const first = seen.get(key);
    if (!first) seen.set(key, manifest);
    else if (isDeepStrictEqual(body(first.object), body(object))) {
      report.leaveOut(`${nameOf(object)} at ${placeOf(manifest)}`, 'The same object is earlier in the input.');
    } else throw manifest.file.error(manifest.offset, `${nameOf(object)} ${clash(first, manifest)}`);
  }
  return [...seen.values()];
}
