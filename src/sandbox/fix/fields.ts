/** An object's fields by path, such as `spec.containers[NAME].image`. */
export type Fields = Map<string, unknown>;

/** Maps whose keys are the user's, which may hold dots. */
const KEYED = /(^data|^binaryData|\.(labels|annotations|nodeSelector|hard)|^spec\.selector)$/;
/** Judged whole, since the parts of one make sense only together. */
const WHOLE = /\.(valueFrom|affinity)$/;
/** Where an empty object means the same as none. */
const SAME_IF_EMPTY = /(^spec|\.(resources|lifecycle|securityContext|affinity|dnsConfig))$/;
const CONTAINER = /\.(containers|initContainers)\[[^\]]+\]$/;
/** Kept by the server, not by whoever writes. */
const BOOKKEEPING = /^(status|metadata\.(resourceVersion|generation|uid|creationTimestamp))$/;

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Lists of uniquely named items, such as containers, are compared item by item. Any other list is one value. */
function namedItems(value: unknown): [string, unknown][] | undefined {
  if (!Array.isArray(value)) return undefined;
  const names = value.map((item) => (isRecord(item) && typeof item.name === 'string' ? item.name : ''));
  if (new Set(names).size < names.length || !names.every((name) => /^[\w.-]+$/.test(name))) return undefined;
  return value.map((item, index) => [names[index] ?? '', item]);
}

function children(path: string, value: unknown): [string, unknown][] | undefined {
  if (WHOLE.test(path)) return undefined;
  if (CONTAINER.test(path) && isRecord(value) && Array.isArray(value.command)) {
    // The kubelet joins the two, so it does not matter which of them holds a word.
    const joined = { ...value, command: value.command.concat(value.args ?? []), args: undefined };
    return Object.entries(joined).map(([key, item]) => [`${path}.${key}`, item]);
  }
  const keyed = namedItems(value) ?? (KEYED.test(path) && isRecord(value) ? Object.entries(value) : undefined);
  if (keyed) return keyed.map(([key, item]) => [`${path}[${key}]`, item]);
  // An empty object can mean something, as `emptyDir: {}` does, so it is a value too.
  if (!isRecord(value) || Object.keys(value).length === 0) return undefined;
  return Object.entries(value).map(([key, item]) => [path ? `${path}.${key}` : key, item]);
}

function collect(value: unknown, path: string, fields: Fields): Fields {
  if (value === undefined || BOOKKEEPING.test(path)) return fields;
  if (SAME_IF_EMPTY.test(path) && isRecord(value) && Object.keys(value).length === 0) return fields;
  const below = children(path, value);
  if (!below) return fields.set(path, value);
  for (const [childPath, child] of below) collect(child, childPath, fields);
  return fields;
}

export function fieldsOf(object: { kind?: string; spec?: unknown }): Fields {
  if (object.kind !== 'NetworkPolicy') return collect(object, '', new Map());
  // One version's selector with another's rules could allow more than either did.
  return collect({ ...object, spec: undefined }, '', new Map([['spec', object.spec]]));
}
