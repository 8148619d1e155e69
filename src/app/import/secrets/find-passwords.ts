import type { Text } from '../texts.ts';

/** Where a password is written in a text. */
export type Span = [start: number, end: number];

const PASSWORD_NAME =
  /(passw(or)?d|passphrase|(^|[_.-])(pass|pwd|pw)|requirepass|masterauth|secret|token|(api|access|secret|private|license|encryption|signing|master|app|account)[_.-]?key|secret_key_base|erlang[_.-]cookie)$/i;
/** nginx's `proxy_pass`, a switch such as `ALLOW_EMPTY_PASSWORD`, or the name of a Secret. */
const OTHER_NAME =
  /(proxy|fastcgi|uwsgi|grpc|scgi|memcached)_pass$|(^|[_.-])(allow|use|enable|disable|require|skip|has|is|no|ask|show|forgot|reset|random|existing|tls|pull)[_.-].*$|existingSecret$|^PWD$/i;
/** A switch, a path, a URL, or something that is filled in later. */
const NOT_A_VALUE =
  /^(true|false|yes|no|on|off|none|null|nil|[01]|[|>][-+]?|\*+)$|^(\.{0,2}\/[\w.-]+(\/|$)|\$[\w({]|[{%<`]|\w+:\/\/)|\$[({]/i;
const SOURCE_CODE = /\.([cm]?[jt]sx?|py|rb|php|lua|go|java|pl|html?|css|vcl)$/;

// Each pattern has bounded repeats, so that its time is linear in the text. Group "value" is the password.
const IN_URL = /:\/\/[^\s:/@"']{0,100}:(?<value>[^\s/"']{1,200})@/dg;
const IN_GO_DSN = /^[\w.-]{1,100}:(?<value>[^\s/]{1,200})@(tcp|unix)\(/dg;
const IN_WEBHOOK = /hooks\.slack\.com\/services\/(?<value>[\w/]{8,200})|:\/\/(?<key>[\da-f]{32})@/dg;
const IN_HEADER = /\b(?:Bearer|Basic) (?<value>(?=[\w.~+/=-]{0,40}[\d=])[\w.~+/=-]{12,4000})/dg;
const IN_COMMAND =
  /(?:(?:--password|\brequirepass|\bmasterauth|\bIDENTIFIED BY|\bPASSWORD(?= ')|\bredis-cli\b[^\n]{0,80}? -a) +["']?|\bmysql\w{0,8}\b[^\n]{0,80}? -p["']?)(?<value>[^\s"';-][^\s"';]{0,200})/dg;
const SETTING = /(?<![\w.-])(?<name>[\w.-]{2,80})["']?[ \t]{0,8}[:=][ \t]{0,8}/g;
const PRIVATE_KEY =
  /-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----(?:[^-]|-(?!----)){0,20000}(?:-----END [A-Z ]{0,20}PRIVATE KEY-----)?/g;

export function isPasswordName(name: string): boolean {
  return name.length <= 253 && PASSWORD_NAME.test(name) && !OTHER_NAME.test(name);
}

function* inSettings({ value, label, place }: Text): Generator<Span> {
  const isCode = place === 'config' && SOURCE_CODE.test(label);
  for (const { 0: whole, index, groups } of value.matchAll(SETTING)) {
    if (!isPasswordName(groups?.name ?? '')) continue;
    const start = index + whole.length;
    const rest = value.slice(start, start + 1000);
    const quoted = /^(["'])([^\s"']+)\1/.exec(rest)?.[2];
    // In a program, a word with no quotes is a variable.
    const bare = isCode ? undefined : /^[^\s"'&;,=([{][^\s"'&;,([{]*(?=$|[\n"'&;,]| +(#|-|\w+=|$))/.exec(rest)?.[0];
    if (quoted) yield [start + 1, start + 1 + quoted.length];
    else if (bare) yield [start, start + bare.length];
  }
}

function* byPatterns(text: Text): Generator<Span> {
  for (const pattern of [IN_URL, IN_GO_DSN, IN_WEBHOOK, IN_HEADER, IN_COMMAND]) {
    for (const { indices } of text.value.matchAll(pattern))
      yield indices?.groups?.value ?? indices?.groups?.key ?? [0, 0];
  }
  yield* inSettings(text);
}

/** Finds passwords by their names and by the forms that they are written in. `secretNames` are no passwords. */
export function passwordsIn(text: Text, secretNames: Set<string>): Span[] {
  const { value, label, place } = text;
  const isValue = (found: string): boolean => found !== '' && !NOT_A_VALUE.test(found.slice(0, 1000));
  const namesSecret = /secret$/i.test(label) && secretNames.has(value);
  const isLabelled = place === 'env' || place === 'config' || (/^--?\w/.test(label) && !value.startsWith('-'));
  if (isLabelled && isPasswordName(label) && isValue(value) && !namesSecret) return [[0, value.length]];
  return [
    ...[...value.matchAll(PRIVATE_KEY)].map(({ 0: key, index }): Span => [index, index + key.length]),
    ...[...byPatterns(text)].filter(
      ([start, end]) => isValue(value.slice(start, end)) && !secretNames.has(value.slice(start, end)),
    ),
  ];
}

const SHORTEST_SEARCHED = 6;
const LONGEST_SEARCHED = 200;

/** Finds further copies of known passwords, whatever surrounds them. */
export class KnownPasswords {
  readonly #values = new Set<string>();
  /** By their first characters, so that a text is read once however many passwords there are. */
  readonly #lengths = new Map<string, Set<number>>();

  /** A plain word such as "postgres" is not searched for, because it is also a user, a host and a program. */
  add(value: string): void {
    if (value.length < SHORTEST_SEARCHED || /^([a-z_-]{1,15}|[A-Z]?[a-z]{1,10})$/.test(value)) return;
    this.#values.add(value);
    if (value.length > LONGEST_SEARCHED) return;
    const start = value.slice(0, SHORTEST_SEARCHED);
    this.#lengths.set(start, (this.#lengths.get(start) ?? new Set<number>()).add(value.length));
  }

  *copiesIn(text: string): Generator<Span> {
    if (this.#values.has(text)) yield [0, text.length];
    for (let start = 0; start < text.length && this.#lengths.size > 0; start++) {
      for (const length of this.#lengths.get(text.slice(start, start + SHORTEST_SEARCHED)) ?? []) {
        if (this.#values.has(text.slice(start, start + length))) yield [start, start + length];
      }
    }
  }
}

/** The pieces of a text around its passwords. Spans that overlap count as one. */
export function piecesAround(text: string, spans: Span[]): string[] {
  const pieces: string[] = [];
  let reached = 0;
  for (const [start, end] of spans.toSorted((a, b) => a[0] - b[0])) {
    if (start >= reached) pieces.push(text.slice(reached, start));
    reached = Math.max(reached, end);
  }
  return [...pieces, text.slice(reached)];
}
