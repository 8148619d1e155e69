import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { ApiError } from '../../src/cluster/cluster.ts';
import { labelMatcher } from '../../src/cluster/selectors.ts';

export const NAMESPACE = 'kubedrill-1';

const isMap = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);

/** RFC 7386. */
export function mergePatch(target, patch) {
  if (!isMap(patch)) return structuredClone(patch);
  const merged = isMap(target) ? structuredClone(target) : {};
  for (const [key, value] of Object.entries(patch)) {
    if (value === null) delete merged[key];
    else if (value !== undefined) merged[key] = mergePatch(merged[key], value);
  }
  return merged;
}

/** RFC 6902, without move and copy. */
function jsonPatch(target, operations) {
  const patched = structuredClone(target);
  for (const { op, path, value } of operations) {
    const [, ...steps] = path.split('/').map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
    const key = steps.pop();
    const parent = steps.reduce((inside, step) => inside?.[step], patched);
    const applies = op === 'test' ? isDeepStrictEqual(parent?.[key], value) : parent && (op === 'add' || key in parent);
    if (!applies) throw new ApiError(422, 'Invalid', 'the server rejected our request due to an error in our request');
    if (op === 'test') continue;
    if (Array.isArray(parent))
      parent.splice(
        key === '-' ? parent.length : Number(key),
        op === 'add' ? 0 : 1,
        ...(op === 'remove' ? [] : [value]),
      );
    else if (op === 'remove') delete parent[key];
    else parent[key] = value;
  }
  return patched;
}

/** The server leaves these out when they are empty. */
function withoutEmpty(object) {
  for (const key of ['labels', 'annotations', 'finalizers', 'taints', 'unschedulable']) {
    for (const part of [object.metadata, object.spec ?? {}]) {
      if (part[key] !== true && Object.keys(part[key] ?? {}).length === 0) delete part[key];
    }
  }
  return object;
}

/**
 * A Cluster that can be written to. It has no controllers, defaults, admission or strategic merge, and it does not
 * update `managedFields`: the tests in test/live cover those. `writes` lists what was really changed.
 */
export function memoryCluster(objects = [], overrides = {}) {
  const stored = new Map();
  const writes = [];
  let version = 0;
  const keyOf = (kind, name) => `${kind.kind}/${name}`;

  /** Stores an object as someone else would, so that it is not among the writes. */
  function put(object) {
    const own = withoutEmpty(mergePatch({ metadata: { uid: randomUUID() } }, object));
    version += 1;
    own.metadata.resourceVersion = String(version);
    const key = keyOf(own, own.metadata.name);
    if (own.metadata.deletionTimestamp && !own.metadata.finalizers && own.kind !== 'Pod') stored.delete(key);
    else stored.set(key, own);
    return own;
  }
  function find(kind, name) {
    if (!stored.has(keyOf(kind, name))) throw new ApiError(404, 'NotFound', `${kind.plural} "${name}" not found`);
    return stored.get(keyOf(kind, name));
  }
  const shown = (object) => mergePatch(object, { metadata: { managedFields: null } });
  function save(verb, object, { dryRun } = {}) {
    if (dryRun) return shown(withoutEmpty(object));
    writes.push(`${verb} ${keyOf(object, object.metadata.name)}`);
    return shown(put(object));
  }
  for (const object of objects) put(object);

  const cluster = {
    namespace: NAMESPACE,
    source: 'live',
    writes,
    put,
    names: () => [...stored.keys()].sort(),
    now: () => Date.parse('2030-01-01T00:00Z'),
    cached: async () => undefined,
    get: async (kind, name) => shown(find(kind, name)),
    list: async (kind, { labelSelector } = {}, { managedFields } = {}) =>
      [...stored.values()]
        .filter((object) => object.kind === kind.kind && labelMatcher(labelSelector)(object.metadata.labels))
        .map((object) => (managedFields ? structuredClone(object) : shown(object))),
    async create(kind, object, options) {
      const { name } = object.metadata;
      if (stored.has(keyOf(kind, name))) throw new ApiError(409, 'AlreadyExists', `"${name}" already exists`);
      return save('create', mergePatch(object, { metadata: kind.namespaced ? { namespace: NAMESPACE } : {} }), options);
    },
    async patch(kind, name, { type, body }, options) {
      if (type === 'strategic') throw new Error('A cluster in memory has no strategic merge.');
      if (type === 'apply' && !stored.has(keyOf(kind, name))) return cluster.create(kind, body, options);
      const before = find(kind, name);
      const after = type === 'json' ? jsonPatch(before, body) : mergePatch(before, body);
      if (after.metadata.resourceVersion !== before.metadata.resourceVersion)
        throw new ApiError(409, 'Conflict', 'the object has been modified');
      return save('patch', after, options);
    },
    async delete(kind, name, { dryRun, gracePeriodSeconds } = {}) {
      const { metadata } = find(kind, name);
      if (dryRun) return;
      writes.push(`delete ${keyOf(kind, name)}${gracePeriodSeconds === undefined ? '' : ` in ${gracePeriodSeconds}s`}`);
      if (metadata.finalizers) metadata.deletionTimestamp ??= new Date(cluster.now()).toISOString();
      else stored.delete(keyOf(kind, name));
    },
    ...overrides,
  };
  return cluster;
}
