import type { ConfigMap, KubeObject, PersistentVolumeClaim, Secret } from '../../../cluster/objects.ts';
import { containersOf } from '../../workloads.ts';
import { ofKind, type Workload } from '../objects.ts';
import { nameOf, type Report } from '../report.ts';

/** An object that a pod cannot start without, unless it is optional. */
export interface Reference {
  kind: string;
  name: string;
  keys: string[];
  isOptional: boolean;
}

interface Selector {
  name?: string;
  key?: string;
  items?: { key: string }[];
  optional?: boolean;
}

function reference(kind: string, selector: Selector | undefined, files: string[] = []): Reference[] {
  if (!selector?.name) return [];
  const keys = selector.key ? [selector.key] : (selector.items?.map(({ key }) => key) ?? files);
  return [{ kind, name: selector.name, keys, isOptional: selector.optional === true }];
}

export function referencesOf({ object, pod }: Workload): Reference[] {
  const containers = containersOf(object);
  const subPaths = new Map<string, string[]>();
  for (const { name, subPath } of containers.flatMap(({ volumeMounts = [] }) => volumeMounts)) {
    if (subPath && !subPath.includes('/'))
      subPaths
        .set(name, subPaths.get(name) ?? [])
        .get(name)
        ?.push(subPath);
  }
  return [
    ...containers.flatMap(({ env = [], envFrom = [] }) => [
      ...env.flatMap(({ valueFrom }) => reference('ConfigMap', valueFrom?.configMapKeyRef)),
      ...env.flatMap(({ valueFrom }) => reference('Secret', valueFrom?.secretKeyRef)),
      ...envFrom.flatMap((from) => [
        ...reference('ConfigMap', from.configMapRef),
        ...reference('Secret', from.secretRef),
      ]),
    ]),
    ...(pod.volumes ?? []).flatMap(({ name, configMap, secret, projected, persistentVolumeClaim }) => [
      ...reference('ConfigMap', configMap, subPaths.get(name)),
      ...reference('Secret', secret && { ...secret, name: secret.secretName }, subPaths.get(name)),
      ...reference('PersistentVolumeClaim', { name: persistentVolumeClaim?.claimName }),
      ...(projected?.sources ?? []).flatMap((from) => [
        ...reference('ConfigMap', from.configMap),
        ...reference('Secret', from.secret),
      ]),
    ]),
    ...reference('ServiceAccount', { name: pod.serviceAccountName }),
  ];
}

const IN_EVERY_NAMESPACE = ['ServiceAccount/default', 'ConfigMap/kube-root-ca.crt'];
const MISSING = 'A pod needs these, and the input does not have them.';
const EMPTY_CONFIG =
  'These ConfigMaps or keys were not in the input, so they are empty. Fill them in, in config.yaml, or import again with them. "kubectl get all" leaves out ConfigMaps.';

function addKeys(object: KubeObject, keys: string[], report: Report): void {
  const { data = {}, binaryData = {}, stringData = {} } = object as ConfigMap & Secret;
  for (const key of keys.filter((each) => ![data, binaryData, stringData].some((has) => Object.hasOwn(has, each)))) {
    data[key] = '';
    Object.assign(object, { data });
    report.change(object, `added the key ${key}`, MISSING);
    if (object.kind === 'ConfigMap') report.warn(object, '', EMPTY_CONFIG);
  }
}

/** Adds an empty object, or key, for each that a pod needs and the input lacks. */
export function addMissing(objects: KubeObject[], workloads: Workload[], report: Report): KubeObject[] {
  const known = new Map(objects.map((object) => [`${object.kind}/${object.metadata.name}`, object]));
  const added: KubeObject[] = [];
  for (const { kind, name, keys, isOptional } of workloads.flatMap(referencesOf)) {
    if (isOptional || IN_EVERY_NAMESPACE.includes(`${kind}/${name}`)) continue;
    const object = known.get(`${kind}/${name}`) ?? { apiVersion: 'v1', kind, metadata: { name } };
    if (!known.has(`${kind}/${name}`)) {
      known.set(`${kind}/${name}`, object);
      added.push(object);
      report.change(object, 'added, empty', MISSING);
      if (kind === 'ConfigMap') report.warn(object, '', EMPTY_CONFIG);
    }
    addKeys(object, keys, report);
  }
  return [...objects, ...added];
}

/** A claim that no pod mounts would stay Pending. A dump has one for each pod of a StatefulSet. */
export function withoutUnusedClaims(objects: KubeObject[], workloads: Workload[], report: Report): KubeObject[] {
  const used = new Set(workloads.flatMap(referencesOf).map(({ kind, name }) => `${kind.toLowerCase()}/${name}`));
  const claims = ofKind<PersistentVolumeClaim>(objects, 'PersistentVolumeClaim');
  const unused = new Set<KubeObject>(claims.filter((claim) => !used.has(nameOf(claim))));
  for (const claim of unused) report.leaveOut(claim, 'No workload names these claims. A StatefulSet makes its own.');
  return objects.filter((object) => !unused.has(object));
}
