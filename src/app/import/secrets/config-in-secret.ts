import type { Container, Secret, Volume } from '../../../cluster/objects.ts';
import { containersOf } from '../../workloads.ts';
import type { Workload } from '../objects.ts';

/** By the name of a ConfigMap, the Secret that took some of its keys. */
type Replacements = Map<string | undefined, Secret>;
type Projection = NonNullable<NonNullable<Volume['projected']>['sources']>[number];

function holds({ stringData = {} }: Secret, key: string): boolean {
  return Object.hasOwn(stringData, key);
}

function redirectVariables(container: Container, replacements: Replacements): void {
  for (const variable of container.env ?? []) {
    const from = variable.valueFrom?.configMapKeyRef;
    const secret = replacements.get(from?.name);
    if (from && secret && holds(secret, from.key))
      variable.valueFrom = { secretKeyRef: { ...from, name: secret.metadata.name } };
  }
  if (!container.envFrom) return;
  container.envFrom = container.envFrom.flatMap((source) => {
    const secret = replacements.get(source.configMapRef?.name);
    return secret ? [source, { prefix: source.prefix, secretRef: { name: secret.metadata.name } }] : source;
  });
}

function splitProjection(source: Projection, replacements: Replacements): Projection[] {
  const { configMap } = source;
  const secret = replacements.get(configMap?.name);
  if (!configMap || !secret) return [source];
  const { name } = secret.metadata;
  if (!configMap.items?.length) return [source, { secret: { name } }];
  const moved = configMap.items.filter(({ key }) => holds(secret, key));
  const left = configMap.items.filter(({ key }) => !holds(secret, key));
  return [
    ...(left.length > 0 ? [{ configMap: { ...configMap, items: left } }] : []),
    ...(moved.length > 0 ? [{ secret: { name, items: moved } }] : []),
  ];
}

/** Gives a pod the same variables and files as before, after keys moved from a ConfigMap to a Secret. */
export function readFromSecret({ object, pod }: Workload, replacements: Replacements): void {
  for (const container of containersOf(object)) redirectVariables(container, replacements);
  for (const volume of pod.volumes ?? []) {
    if (volume.configMap && replacements.has(volume.configMap.name)) {
      const { defaultMode, ...configMap } = volume.configMap;
      delete volume.configMap;
      volume.projected = { defaultMode, sources: [{ configMap }] };
    }
    if (volume.projected)
      volume.projected.sources = volume.projected.sources?.flatMap((each) => splitProjection(each, replacements));
  }
}
