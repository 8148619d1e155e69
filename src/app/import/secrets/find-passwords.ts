import type { Text } from '../texts.ts';

/** Where a password is written in a text. */
export type Span = [start: number, end: number];

const PASSWORD_NAME =
  /(passw(or)?ds?|passphrase|(^|[_.-])(pass|pwd|pw)|requirepass|masterauth|secret|token|(api|access|secret|private|license|encryption|signing|master|app|account)[_.-]?key|secret_key_base|erlang[_.-]cookie)$/i;
/** nginx's `proxy_pass`, a switch such as `ALLOW_EMPTY_PASSWORD`, or the name of a Secret. */
const OTHER_NAME =
  /(proxy|fastcgi|uwsgi|grpc|scgi|memcached)_pass$|(^|[_.-])(allow|use|enable|disable|require|skip|has|is|no|ask|show|forgot|reset|random|existing|tls|pull)[_.-].*$|existingSecret$|^PWD$/i;
/** These names hold a password only if the value looks like one. */
const MAYBE_PASSWORD_NAME = /(key|auth|credentials?|salt)$/i;
const SWITCH = /^(true|false|yes|no|on|off|none|null|nil|[01]|[|>][-+]?|\*+)$/i;
const PATH_OR_URL = /^(\.{0,2}\/[\w./-]+$|\w+:\/\/)/;
const PLACEHOLDER = /\$[({]|^\$[A-Z_]+$|^(\{\{.*\}\}|<.*>|%.*%|__.*__|@.*@)$|[Pp]laceholder|PLACEHOLDER/;
/** Inside a script or a template, these begin something that is filled in later. */
const EXPRESSION = /^[$`{%<\\]/;
const SOURCE_CODE = /\.([cm]?[jt]sx?|py|rb|php|lua|go|java|pl|html?|css|vcl)$/;

// Each pattern has bounded repeats, so that its time is linear in the text. Group "value" is the password.
const IN_URL = /:\/\/[^\s:/@"']{0,100}:(?<value>[^\s/"']{1,200})@/dg;
const IN_GO_DSN = /^[\w.-]{1,100}:(?<value>[^\s/]{1,200})@(tcp|unix)\(/dg;
const AS_TOKEN_IN_URL = /hooks\.slack\.com\/services\/(?<value>[\w/]{8,200})|:\/\/(?<key>[\w-]{20,200})@/dg;
const IN_HEADER = /\b(?:Bearer|Basic) (?<value>(?=[\w.~+/=-]{0,40}[\d=])[\w.~+/=-]{12,4000})/dg;
const IN_COMMAND =
  /(?:(?:--password|\brequirepass|\bmasterauth|\bIDENTIFIED BY|\bPASSWORD(?= ')|\bredis-cli\b[^\n]{0,80}? -a) +["']?|\bmysql\w{0,8}\b[^\n]{0,80}? -p["']?)(?<value>[^\s"';-][^\s"';]{0,200})/dg;
const BY_PREFIX = /\b(?<value>(?:[sr]k_live_|gh[pos]_|github_pat_|glpat-|xox[abp]-)[\w-]{10,200})/dg;
const AS_DEFAULT = /\$\{\w{0,60}(?:PASSWORD|SECRET|TOKEN):[-=]?(?<value>[^\s"'${}?+=-][^\s"'${}]{3,200})\}/dg;
/** A name and its `=` or `:`. After `$` or `${`, the name is being read and not set. */
const SETTING = /(?<![\w.$-]|\$\{)(?<name>[\w.-]{2,80})["']?[ \t]{0,8}[:=][ \t]{0,8}/g;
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
  for (const pattern of [IN_URL, IN_GO_DSN, AS_TOKEN_IN_URL, IN_HEADER, IN_COMMAND, BY_PREFIX, AS_DEFAULT]) {
    for (const { indices } of text.value.matchAll(pattern))
      yield indices?.groups?.value ?? indices?.groups?.key ?? [0, 0];
  }
  yield* inSettings(text);
}

export function looksRandom(value: string): boolean {
  return /^(?=.*\d)(?=.*[a-z])[\w+/=!#%^*-]{12,}$/i.test(value.slice(0, 200));
}

function isLiteral(value: string): boolean {
  const start = value.slice(0, 200).trim();
  return start !== '' && ![SWITCH, PATH_OR_URL, PLACEHOLDER].some((pattern) => pattern.test(start));
}

/** Whether the name of a variable, a key or a flag says that its whole value is a password. */
function isNamedPassword({ value, label, place }: Text): boolean {
  const hasName = place === 'env' || place === 'config' || (/^--?\w/.test(label) && !/^[-$]/.test(value));
  const isLikely = isPasswordName(label) || (MAYBE_PASSWORD_NAME.test(label) && looksRandom(value));
  return hasName && isLikely && isLiteral(value);
}

/** Finds passwords by their names and by the forms that they are written in. `secretNames` are no passwords. */
export function passwordsIn(text: Text, secretNames: Set<string>): Span[] {
  const { value, label } = text;
  if (isNamedPassword(text) && !(/secret$/i.test(label) && secretNames.has(value))) return [[0, value.length]];
  const isPassword = (found: string): boolean => isLiteral(found) && !EXPRESSION.test(found) && !secretNames.has(found);
  return [
    ...[...value.matchAll(PRIVATE_KEY)].map(({ 0: key, index }): Span => [index, index + key.length]),
    ...[...byPatterns(text)].filter((span) => isPassword(value.slice(...span))),
  ];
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
