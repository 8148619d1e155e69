import type { KubeObject, PodSpec, PodTemplate, Service } from '../../cluster/objects.ts';
import { podTemplateOf } from '../workloads.ts';

export type Labels = Record<string, string>;

/** An object that runs pods, with the parts of it that import changes in place. */
export interface Workload {
  object: KubeObject;
  name: string;
  template: PodTemplate;
  pod: PodSpec;
}

export function ofKind<T extends KubeObject>(objects: KubeObject[], kind: string): T[] {
  return objects.filter((object): object is T => object.kind === kind);
}

export function byName<T extends KubeObject>(objects: KubeObject[], kind: string): Map<string, T> {
  return new Map(ofKind<T>(objects, kind).map((object) => [object.metadata.name, object]));
}

export function workloadsIn(objects: KubeObject[]): Workload[] {
  return objects.flatMap((object) => {
    const template = podTemplateOf(object);
    return template?.spec ? [{ object, name: object.metadata.name, template, pod: template.spec }] : [];
  });
}

/** Labels that a StatefulSet gives each pod. Its template does not show them. */
const POD_IDENTITY = ['statefulset.kubernetes.io/pod-name', 'apps.kubernetes.io/pod-index'];

export function selects({ spec }: Service, { object, name, template }: Workload): boolean {
  const wanted = Object.entries(spec?.selector ?? {});
  const matches = ([key, value]: [string, string]): boolean => {
    if (object.kind !== 'StatefulSet' || !POD_IDENTITY.includes(key)) return template.metadata?.labels?.[key] === value;
    return /^\d+$/.test(value.replace(`${name}-`, ''));
  };
  return wanted.length > 0 && wanted.every(matches);
}

/** Keeps the items that pass the test, and drops a list that has none left. Returns the other items. */
export function keepOnly<Field extends string, Holder extends { [Key in Field]?: unknown[] }>(
  holder: Holder,
  field: Field,
  test: (item: NonNullable<Holder[Field]>[number]) => boolean,
): NonNullable<Holder[Field]>[number][] {
  const [kept, dropped]: [unknown[], unknown[]] = [[], []];
  for (const item of holder[field] ?? []) (test(item) ? kept : dropped).push(item);
  if (kept.length > 0) Reflect.set(holder, field, kept);
  else delete holder[field];
  return dropped;
}

export function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The wanted name or, if it is taken, that name with a number. */
export function unusedName(wanted: string, taken: { has(name: string): boolean }, separator = '-'): string {
  let name = wanted;
  for (let number = 2; taken.has(name); number++) name = `${wanted}${separator}${number}`;
  return name;
}
