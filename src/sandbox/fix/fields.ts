/** An object's fields by path, such as `spec.containers[NAME].image`. */
export type Fields = Map<string, unknown>;

/** Maps whose keys are the user's, which may hold dots. */
const KEYED = /(^data|^binaryData|\.(labels|annotations|nodeSelector|hard)|^spec\.selector)$/;
/** Judged whole, since a part of one can mean more than all of it: an empty selector selects every pod. */
const WHOLE = /\.(podSelector|valueFrom|affinity)$/;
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
  const keyed = namedItems(value) ?? (KEYED.test(path) && isRecord(value) ? Object.entries(value) : undefined);
  if (keyed) return keyed.map(([key, item]) => [`${path}[${key}]`, item]);
  // An empty object can mean something, as `emptyDir: {}` does, so it is a value too.
  if (!isRecord(value) || Object.keys(value).length === 0) return undefined;
  return Object.entries(value).map(([key, item]) => [path ? `${path}.${key}` : key, item]);
}

export function fieldsOf(value: unknown, path = '', fields: Fields = new Map()): Fields {
  if (value === undefined || BOOKKEEPING.test(path)) return fields;
  const below = children(path, value);
  if (!below) return fields.set(path, value);
  for (const [childPath, child] of below) fieldsOf(child, childPath, fields);
  return fields;
}
