import { compareText, isMap } from './values.ts';

// The yaml package quotes and folds differently from Go's, and people grep this output line by line.

const FOLD_AFTER_COLUMN = 80;
export const READS_AS_ANOTHER_TYPE =
  /^(|~|null|Null|NULL|[yYnN]|yes|Yes|YES|no|No|NO|on|On|ON|off|Off|OFF|true|True|TRUE|false|False|FALSE|[-+]?(\.\d+|\d[\d_]*(\.\d*)?)([eE][-+]?\d+)?|[-+]?0(x[\da-fA-F_]+|o[0-7_]+|b[01_]+)|[-+]?\.(inf|Inf|INF)|\.(nan|NaN|NAN)|[-+]?\d[\d_]*(:[0-5]?\d)+(\.[\d_]*)?|\d{4}-\d\d?-\d\d?([Tt]\d\d?:\d\d?:\d\d?(\.\d+)?(Z|[-+]\d\d:\d\d)| \d\d?:\d\d?:\d\d?(\.\d+)?)?)$/;
const READS_AS_SYNTAX = /^([ #,[\]{}&*!|>'"%@`]|[-?]( |$)|---|\.\.\.)|:( |$)| #| $/;
const UNPRINTABLE = /[^\n\x20-\x7e\xa0-\u2027\u202a-\ud7ff\ue000-\ufefe\uff00-\ufffd]/gu;
const escapes: Record<string, string> = {
  '\n': 'n',
  '\t': 't',
  '\r': 'r',
  '\0': '0',
  '\x1b': 'e',
  '"': '"',
  '\\': '\\',
};

export function toYaml(document: object): string {
  return `${node(document, 0, 0)}\n`;
}

/** The text of a value that starts at `column`, with its later lines indented by `indent`. */
function node(value: unknown, indent: number, column: number): string {
  const newline = `\n${' '.repeat(indent)}`;
  if (Array.isArray(value)) return value.map((item) => `- ${node(item, indent + 2, indent + 2)}`).join(newline) || '[]';
  if (typeof value === 'string') return scalar(value, indent, column);
  if (!isMap(value)) return String(value);
  const keys = Object.keys(value).filter((key) => value[key] !== undefined);
  return (
    keys
      .sort(compareKeys)
      .map((key) => entry(key, value[key], indent))
      .join(newline) || '{}'
  );
}

function entry(key: string, value: unknown, indent: number): string {
  const label = `${scalar(key, 0, Number.NEGATIVE_INFINITY)}:`;
  if (typeof value !== 'object' || value === null || Object.keys(value).length === 0) {
    return `${label} ${node(value, indent + 2, indent + label.length + 1)}`;
  }
  const inner = Array.isArray(value) ? indent : indent + 2;
  return `${label}\n${' '.repeat(inner)}${node(value, inner, inner)}`;
}

/** Letters sort after other characters, and numbers by value. */
function compareKeys(a: string, b: string): number {
  const at = [...a].findIndex((character, index) => character !== b[index]);
  if (at < 0 || at >= b.length) return a.length - b.length;
  const [left, right] = [a.slice(at), b.slice(at)];
  const byLetter = Number(/^\p{L}/u.test(left)) - Number(/^\p{L}/u.test(right));
  const numberAt = (rest: string): number => Number(/^\d*/.exec(rest)?.[0]);
  return byLetter || numberAt(left) - numberAt(right) || compareText(left, right);
}

function scalar(text: string, indent: number, column: number): string {
  const hasTrailingSpace = text.includes(' \n') || (text.includes('\n') && text.endsWith(' '));
  if (text.search(UNPRINTABLE) >= 0 || hasTrailingSpace || READS_AS_ANOTHER_TYPE.test(text)) {
    const escaped = text.replace(/["\\\n]/g, escapeCharacter).replace(UNPRINTABLE, escapeCharacter);
    return `"${fold(escaped, indent, column + 1, true)}"`;
  }
  if (text.includes('\n')) return literalBlock(text, indent);
  if (READS_AS_SYNTAX.test(text)) return `'${fold(text.replaceAll("'", "''"), indent, column + 1)}'`;
  return fold(text, indent, column);
}

export function escapeCharacter(character: string): string {
  const hex = (character.codePointAt(0) ?? 0).toString(16).toUpperCase();
  const [prefix, digits] = hex.length <= 2 ? ['x', 2] : hex.length <= 4 ? ['u', 4] : ['U', 8];
  return `\\${escapes[character] ?? prefix + hex.padStart(digits, '0')}`;
}

function literalBlock(text: string, indent: number): string {
  const indentHint = /^[ \n]/.test(text) ? '2' : '';
  const chomping = !text.endsWith('\n') ? '-' : /(^|\n)\n$/.test(text) ? '+' : '';
  const lines = text.replace(/\n$/, '').split('\n');
  return [`|${indentHint}${chomping}`, ...lines.map((line) => line && ' '.repeat(indent) + line)].join('\n');
}

/** Breaks at the first lone space past the margin. Double quotes can also break a run of spaces, with an escape. */
function fold(text: string, indent: number, column: number, isDoubleQuoted = false): string {
  let lineStart = -column;
  return text.replace(/ +/g, (spaces, at: number) => {
    const canBreak = at > 0 && at < text.length - 1 && (spaces.length === 1 || isDoubleQuoted);
    if (!canBreak || at - lineStart <= FOLD_AFTER_COLUMN) return spaces;
    const kept = spaces.length > 1 ? `\\${spaces.slice(1)}` : '';
    lineStart = at + spaces.length - indent - kept.length;
    return `\n${' '.repeat(indent)}${kept}`;
  });
}
