import { isMap, sortedEntries } from './values.ts';
import { escapeCharacter, READS_AS_ANOTHER_TYPE } from './yaml.ts';

const PLAIN_KEY = /^[\p{L}\p{N}_]([\p{L}\p{N}_./-]*[\p{L}\p{N}_])?$/u;
/** Go reads these as a boolean or a number, although YAML does not. */
const READS_AS_GO_VALUE = /^(t|f|inf|infinity|nan)$/i;
const NEEDS_ESCAPE = /["\\]|[^\t\p{L}\p{M}\p{N}\p{P}\p{S} ]/gu;
const SPACE_ESCAPES: Record<string, string> = { '\x85': '\\N', '\xa0': '\\_', '\u2028': '\\L', '\u2029': '\\P' };

/** KYAML is the YAML that has braces, brackets and quotes everywhere, so that indentation means nothing. */
export function toKyaml(document: object): string {
  return `---\n${node(document, '')}\n`;
}

function node(value: unknown, indent: string): string {
  const inner = `${indent}  `;
  const block = (lines: string[]): string => `\n${inner}${lines.join(`,\n${inner}`)},\n${indent}`;
  if (typeof value === 'string') return quoted(value, inner);
  if (Array.isArray(value)) {
    const staysInLine = value.every((item) => typeof item === 'object' && item !== null);
    if (staysInLine) return `[${value.map((item) => node(item, indent)).join(', ')}]`;
    return `[${block(value.map((item) => node(item, inner)))}]`;
  }
  if (!isMap(value)) return String(value);
  const entries = sortedEntries(value).filter(([, child]) => child !== undefined);
  if (entries.length === 0) return '{}';
  return `{${block(entries.map(([key, child]) => `${keyText(key)}: ${node(child, inner)}`))}}`;
}

function keyText(key: string): string {
  const isPlain = PLAIN_KEY.test(key) && !READS_AS_ANOTHER_TYPE.test(key) && !READS_AS_GO_VALUE.test(key);
  return isPlain ? key : `"${escaped(key)}"`;
}

function escaped(text: string): string {
  return text.replace(NEEDS_ESCAPE, (character) => SPACE_ESCAPES[character] ?? escapeCharacter(character));
}

/** Text of several lines is folded after each one. A backslash keeps a line's leading space. */
function quoted(text: string, indent: string): string {
  if (!text.includes('\n')) return `"${escaped(text)}"`;
  const lines = text
    .split(/(?<=\n)/)
    .map((line) => `${indent}${/^[^\S\n]/.test(line) ? '\\' : ' '}${escaped(line)}\\\n`);
  return `"\\\n${lines.join('')}${indent}"`;
}
