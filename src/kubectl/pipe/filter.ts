import { KubedrillError } from '../../common/errors.ts';
import { limits } from '../limits.ts';
import { type FlagSpec, type ParsedArgs, parseFlags } from '../line/flags.ts';
import type { QueueOwner } from './fair-queue.ts';

export interface Filtered {
  stdout: string;
  stderr?: string;
  exitCode?: number;
}

export type Filter = (input: string, owner: QueueOwner) => Filtered | Promise<Filtered>;

/** Checks a program's arguments before anything is sent to the cluster. */
export type FilterFactory = (words: string[]) => Filter;

export function toLines(text: string): string[] {
  return text === '' ? [] : text.replace(/\n$/, '').split('\n');
}

export function fromLines(lines: string[]): Filtered {
  return { stdout: lines.map((line) => `${line}\n`).join('') };
}

/** Throws if there are too many terms, since each one is applied to every line. */
export function limitTerms<Term>(program: string, terms: Term[]): Term[] {
  if (terms.length <= limits.filterTerms) return terms;
  throw new KubedrillError(
    'refused',
    `That is too many terms for ${program}: the limit is ${limits.filterTerms} terms.`,
  );
}

export function parseFilterFlags<Spec extends FlagSpec>(
  program: string,
  words: string[],
  spec: Spec,
  mostArguments = 0,
): ParsedArgs<Spec> {
  const parsed = parseFlags(program, words, spec);
  const args = [...parsed.args, ...parsed.rest];
  const extra = args[mostArguments];
  if (extra === undefined) return { ...parsed, args };
  const advice = mostArguments > 0 ? ' If it belongs to the argument before it, put quotes around both.' : '';
  throw new KubedrillError('usage', `${program} reads only from the pipe, so it cannot use "${extra}".${advice}`);
}
