import { isDeepStrictEqual } from 'node:util';
import { isMap } from '../print/values.ts';

type Fields = Record<string, unknown>;

/** The lists that the API server merges item by item, by the end of their path, each with the key of its items. */
const MERGED_LISTS: [path: RegExp, key: string][] = [
  [/\.spec\.(containers|initContainers|ephemeralContainers|volumes|imagePullSecrets|schedulingGates)$/, 'name'],
  [/^\.secrets$|[cC]ontainers\.env$/, 'name'],
  [/[cC]ontainers\.volumeMounts$/, 'mountPath'],
  [/[cC]ontainers\.ports$/, 'containerPort'],
  [/^\.spec\.ports$/, 'port'],
  [/\.spec\.hostAliases$/, 'ip'],
  [/\.spec\.topologySpreadConstraints$/, 'topologyKey'],
  [/\.metadata\.ownerReferences$/, 'uid'],
];

function hasUniqueKeys(items: unknown[], key: string): items is Fields[] {
  const keys = items.map((item) => (isMap(item) ? item[key] : undefined));
  return !keys.includes(undefined) && new Set(keys).size === keys.length;
}

function listPatch(field: string, before: unknown[], after: unknown[], path: string): Fields {
  if (path.endsWith('.metadata.finalizers')) {
    return { [field]: after, [`$deleteFromPrimitiveList/${field}`]: before.filter((name) => !after.includes(name)) };
  }
  const [, key] = MERGED_LISTS.find(([pattern]) => pattern.test(path)) ?? [];
  if (!key) return { [field]: after };
  if (!hasUniqueKeys(before, key) || !hasUniqueKeys(after, key)) return { [field]: [...after, { $patch: 'replace' }] };
  const changed = after.flatMap((item) => {
    const old = before.find((each) => each[key] === item[key]);
    return isDeepStrictEqual(old, item) ? [] : [{ [key]: item[key], ...strategicDiff(old ?? {}, item, path) }];
  });
  const removed = before
    .filter((old) => !after.some((item) => item[key] === old[key]))
    .map((old) => ({ [key]: old[key], $patch: 'delete' }));
  const order = after.map((item) => ({ [key]: item[key] }));
  return { [field]: [...changed, ...removed], [`$setElementOrder/${field}`]: order };
}

/** The strategic merge patch from one object to another. It names only what differs, so others' changes are kept. */
export function strategicDiff(before: Fields, after: Fields, path = ''): Fields {
  const parts = [...new Set([...Object.keys(before), ...Object.keys(after)])].map((field): Fields => {
    const [old, value] = [before[field], after[field] ?? null];
    if (isDeepStrictEqual(old ?? null, value)) return {};
    if (isMap(old) && isMap(value)) return { [field]: strategicDiff(old, value, `${path}.${field}`) };
    if (Array.isArray(old) && Array.isArray(value)) return listPatch(field, old, value, `${path}.${field}`);
    return { [field]: value };
  });
  return Object.fromEntries(parts.flatMap((part) => Object.entries(part)));
}
