import type { Secret } from '../cluster/objects.ts';

/**
 * Shorter values are not masked wherever they occur.
 * One such as a user name also occurs in ordinary text, which masking would damage.
 */
export const SHORTEST_MASKED = 8;
/** A team chooses its own test values, so there a short one is masked too, where it stands as a whole word. */
const SHORTEST_WORD = 3;
export const REDACTED = /<redacted: (\d+) bytes>/;

const PASSWORD_IN_URL = /:\/\/[^\s:/@]*:([^\s@]+)@/g;
/** As in a settings file or a connection string. */
const NAMED_CREDENTIAL = /(?:pass|pwd|secret|token|key|auth)\w*["']?[ \t]*[:= ][ \t]*["']?([^\s"',;&]+)/gi;

export function redaction(value: string | Buffer): string {
  return `<redacted: ${Buffer.byteLength(value)} bytes>`;
}

/** Masks the long values anywhere, and those from `shortest` on where they are a whole word. */
export function maskValues(text: string, values: string[], shortest = SHORTEST_MASKED): string {
  const patterns = [...new Set(values)]
    .filter((value) => value.length >= shortest && !REDACTED.test(value) && text.includes(value))
    .sort((a, b) => b.length - a.length)
    .map((value) => {
      const literal = RegExp.escape(value);
      // A value may follow its flag at once, as in `-pVALUE`.
      return value.length >= SHORTEST_MASKED ? literal : `(?<=^|[^A-Za-z0-9]|\\s-[A-Za-z])${literal}(?![A-Za-z0-9])`;
    });
  if (patterns.length === 0) return text;
  return text.replace(new RegExp([REDACTED.source, ...patterns].join('|'), 'g'), (found) =>
    REDACTED.test(found) ? found : redaction(found),
  );
}

/** A value, and the parts of it that a program may print alone: each line, and a password inside it. */
function partsOf(value: string): string[] {
  const lines = value.split(/\r?\n/).map((line) => line.trim());
  const inside = [...value.matchAll(PASSWORD_IN_URL), ...value.matchAll(NAMED_CREDENTIAL)].map(([, part = '']) => part);
  const decoded = inside.map((part) => new URLSearchParams(`v=${part}`).get('v') ?? part);
  return [value, ...lines.filter(({ length }) => length >= SHORTEST_MASKED), ...inside, ...decoded];
}

function spellingsOf({ data = {} }: Secret): string[] {
  return Object.values(data).flatMap((encoded) => {
    const value = Buffer.from(encoded ?? '', 'base64')
      .toString()
      .trim();
    const spellings = partsOf(value).flatMap((part) => [
      part,
      encodeURIComponent(part),
      JSON.stringify(part).slice(1, -1),
    ]);
    return value.length < SHORTEST_MASKED ? spellings : [...spellings, encoded];
  });
}

/** The sandbox of a team's app has one of these, if it has any Secret. */
function isTeams({ metadata }: Secret): boolean {
  return metadata.name === 'generated-password' || metadata.labels?.['kubedrill.io/keep'] === 'true';
}

/** Returns a function that masks the values of these Secrets. In a command line, even the shortest one can be a password. */
export function maskerFor(secrets: readonly Secret[], { isCommandLine = false } = {}): (text: string) => string {
  const values = secrets.flatMap(spellingsOf).filter((value) => !/^(true|false)$/i.test(value));
  const shortest = !secrets.some(isTeams) ? SHORTEST_MASKED : isCommandLine ? 2 : SHORTEST_WORD;
  return (text) => maskValues(text, values, shortest);
}
