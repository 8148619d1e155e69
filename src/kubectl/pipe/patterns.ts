import { KubedrillError } from '../../common/errors.ts';
import { limits } from '../limits.ts';
import type { QueueOwner } from './fair-queue.ts';
import { offThread } from './off-thread.ts';

export type Dialect = 'basic' | 'extended' | 'perl' | 'fixed';

export const CHARACTER_CLASSES = new Map([
  ['[:alpha:]', 'a-zA-Z'],
  ['[:digit:]', '0-9'],
  ['[:alnum:]', 'a-zA-Z0-9'],
  ['[:upper:]', 'A-Z'],
  ['[:lower:]', 'a-z'],
  ['[:space:]', String.raw`\s`],
  ['[:blank:]', String.raw` \t`],
  ['[:xdigit:]', '0-9a-fA-F'],
  ['[:punct:]', '!-/:-@[-`{-~'],
]);

/** A POSIX pattern in JavaScript's syntax. */
export function translatePattern(pattern: string, dialect: Dialect): string {
  if (dialect === 'perl') return pattern.replace(/^(.*)\\K/s, '(?<=$1)');
  if (dialect === 'fixed') return pattern.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  const operators = '+?(){}|';
  return pattern.replace(/\[\^?\]?(?:\[:\w+:\]|[^\]])*\]|\\.|^\*|[+?(){}|]/gs, (token) => {
    if (token.startsWith('[')) {
      return token
        .replaceAll('\\', '\\\\')
        .replace(/^(\[\^?)\]/, '$1\\]')
        .replace(/\[:\w+:\]/g, (name) => CHARACTER_CLASSES.get(name) ?? name);
    }
    if (token === '\\<' || token === '\\>') return '\\b';
    if (token === '*') return '\\*';
    if (dialect === 'extended' || !operators.includes(token.slice(-1))) return token;
    return token.length === 2 ? token.slice(1) : `\\${token}`;
  });
}

export function compilePattern(program: string, source: string, ignoreCase = false): RegExp {
  try {
    return new RegExp(source, ignoreCase ? 'gi' : 'g');
  } catch {
    throw new KubedrillError('usage', `${program} cannot read that regular expression. For plain text, use grep -F.`);
  }
}

const MATCH = '({ pattern, lines }) => lines.map((line) => line.match(pattern))';

/** Each line's matches, or null. A pattern that can backtrack runs in a thread, where it cannot stall the bot. */
export async function matchLines(
  program: string,
  pattern: RegExp,
  lines: string[],
  owner: QueueOwner,
): Promise<(string[] | null)[]> {
  const canBacktrack = pattern.source.length > 200 || /[*+?{(]/.test(pattern.source);
  if (!canBacktrack) return lines.map((line) => line.match(pattern));
  return offThread(owner, { program, source: MATCH, input: { pattern, lines } });
}

export interface Substitution {
  pattern: RegExp;
  /** Text, or the number of a group. */
  pieces: (string | number)[];
  everywhere: boolean;
}

const REPLACE = `({ pattern, pieces, everywhere, lines, charactersLeft }) => {
  const regex = everywhere ? pattern : new RegExp(pattern.source, pattern.flags.replace('g', ''));
  const groups = new RegExp(pattern.source + '|').exec('').length;
  const replace = (...match) => pieces.map((piece) => {
    const text = typeof piece === 'string' ? piece : (piece < groups && match[piece]) || '';
    if ((charactersLeft -= text.length) < 0) throw new Error('too much output');
    return text;
  }).join('');
  return lines.map((line) => (line.search(regex) < 0 ? undefined : line.replace(regex, replace)));
}`;

/** Each line after the substitution, or undefined where the pattern did not match. */
export function replaceInLines(
  program: string,
  how: Substitution,
  lines: string[],
  owner: QueueOwner,
): Promise<(string | undefined)[]> {
  return offThread(owner, {
    program,
    source: REPLACE,
    input: { ...how, lines, charactersLeft: limits.pipedCharacters },
  });
}
