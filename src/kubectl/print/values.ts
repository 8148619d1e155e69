export function isMap(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** A map's own member, so that `constructor` is as absent as any other unknown key. */
export function memberOf(value: unknown, key: string): unknown {
  return isMap(value) && Object.hasOwn(value, key) ? value[key] : undefined;
}

/** The text of a quoted string in a template or a program. */
export function unquote(quoted: string): string {
  const escapes: Record<string, string> = { n: '\n', t: '\t', r: '\r' };
  return quoted.slice(1, -1).replace(/\\(.)/gs, (_, character: string) => escapes[character] ?? character);
}

/** By code point, as Go sorts, whatever the locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

export function sortedEntries<T>(map: Record<string, T> = {}): [string, T][] {
  return Object.entries(map)
    .filter(([, value]) => value !== undefined)
    .sort(([a], [b]) => compareText(a, b));
}

/** `a=1`, `b=2` */
export function pairs(map: Record<string, string> | undefined): string[] {
  return sortedEntries(map).map(([key, value]) => `${key}=${value}`);
}

/** JSON as Go writes it: keys in order unless it is a struct, and the characters that matter in HTML escaped. */
export function goJson(value: unknown, indent = 0, { keepOrder = false } = {}): string {
  const sorted = (_: string, inner: unknown): unknown =>
    isMap(inner) && !keepOrder ? Object.fromEntries(sortedEntries(inner)) : inner;
  return JSON.stringify(value, sorted, indent).replace(
    /[<>&\u2028\u2029]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** A value as Go's `%v` writes it: `[a b]`, `map[key:value]`. */
export function goValue(value: unknown): string {
  if (value === null || value === undefined) return '<nil>';
  if (Array.isArray(value)) return `[${value.map(goValue).join(' ')}]`;
  if (!isMap(value)) return String(value);
  return `map[${sortedEntries(value)
    .map(([key, inner]) => `${key}:${goValue(inner)}`)
    .join(' ')}]`;
}
