import { FIELD_MANAGER } from '../cluster/cluster.ts';
import { type Kind, kinds } from '../cluster/kinds.ts';
import type { KubeObject, Secret } from '../cluster/objects.ts';

/** For what an admin adds to a sandbox. */
const KEEP_LABEL = 'kubedrill.io/keep';
const PULL_SECRET_TYPES = ['kubernetes.io/dockerconfigjson', 'kubernetes.io/dockercfg'];
/** Labels and annotations of tools that copy objects into namespaces. Some of them copy an object only once. */
const COPIED_BY_TOOL =
  /^(trust\.cert-manager\.io\/|generate\.kyverno\.io\/|reflector\.v1\.k8s\.emberstack\.com\/|replicator\.v1\.mittwald\.de\/|kubed\.appscode\.com\/origin|hnc\.x-k8s\.io\/inherited-from)/;

type ManagedFields = { [field: string]: ManagedFields };

/** Clusters publish CA bundles and tokens into every namespace, and put them back if they are deleted. */
function belongsToCluster({ metadata }: KubeObject, kind: Kind): boolean {
  if (Object.keys({ ...metadata.labels, ...metadata.annotations }).some((key) => COPIED_BY_TOOL.test(key))) return true;
  if (kind === kinds.configMaps) return /(^|-)(root-ca\.crt|service-ca\.crt|ca-root-cert|ca-crl)$/.test(metadata.name);
  return kind === kinds.secrets && Object.keys(metadata.annotations ?? {}).some((key) => /service-account/.test(key));
}

export function isKept(object: KubeObject, kind: Kind): boolean {
  return object.metadata.labels?.[KEEP_LABEL] === 'true' || belongsToCluster(object, kind);
}

function writersOf({ metadata }: KubeObject): (string | undefined)[] {
  return metadata.managedFields?.map(({ manager }) => manager) ?? [];
}

/** Whether a reset, a drill or a player wrote any of it. Like the functions below, it needs `managedFields`. */
export function isWrittenByKubedrill(object: KubeObject): boolean {
  return writersOf(object).includes(FIELD_MANAGER);
}

/** A registry's login that someone else put there. The app may not start without it. */
export function isOthersPullSecret(object: KubeObject): boolean {
  const isPullSecret = PULL_SECRET_TYPES.includes((object as Secret).type ?? '');
  return isPullSecret && writersOf(object).some((manager) => manager !== FIELD_MANAGER);
}

function removalOf(fields: ManagedFields): Record<string, unknown> {
  const named = (inside: ManagedFields): [string, ManagedFields][] =>
    Object.entries(inside).filter(([key]) => key.startsWith('f:'));
  return Object.fromEntries(
    named(fields).map(([key, inside]) => [key.slice(2), named(inside).length > 0 ? removalOf(inside) : null]),
  );
}

/** A merge patch that removes the fields which drills and players added, and leaves those of everyone else. */
export function withoutKubedrillEdits({ metadata }: KubeObject): object | undefined {
  const edits = metadata.managedFields?.find((each) => each.manager === FIELD_MANAGER && each.operation === 'Update');
  return edits && removalOf(edits.fieldsV1 as ManagedFields);
}
