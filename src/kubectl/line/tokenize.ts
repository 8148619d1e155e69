import { KubedrillError } from '../../common/errors.ts';

export interface ShellPipeline {
  /** The words of each command between the bars. */
  stages: string[][];
  /** Where the first command's errors go: `2>&1` is `piped`, `2>/dev/null` is `dropped`. */
  stderr: 'shown' | 'piped' | 'dropped';
  /** Whether a later line reads as a command of its own, and not as the flags or pipes of a wrapped one. */
  hasSecondCommand?: true;
}

export const ONE_AT_A_TIME =
  'There is no shell here, so send one command at a time. Pipes do work: get pods | grep {example.server}';

const WORD_PART = /'([^']*)'|"((?:[^"\\]|\\.)*)"|\\(.)|((?:[^\s'"\\|;&<>`$]|\$(?![({A-Za-z_]))+)/sy;
const BETWEEN_WORDS = /\s+|#[^\n]*|2>&1|2> ?\/dev\/null|\|&|\|(?!\|)|;\s*$/y;

/** Splits a line as a POSIX shell would, but expands and runs nothing. */
export function tokenize(line: string): ShellPipeline {
  let words: string[] = [];
  const pipeline: ShellPipeline = { stages: [words], stderr: 'shown' };
  let position = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = position;
    const match = pattern.exec(line);
    if (match) position = pattern.lastIndex;
    return match;
  };

  while (position < line.length) {
    const separator = take(BETWEEN_WORDS)?.[0];
    if (separator !== undefined) {
      if (separator.includes('\n') && words.length > 0 && /[^-|#]/.test(line.charAt(position))) {
        pipeline.hasSecondCommand = true;
      }
      if (pipeline.stages.length === 1 && /^(2>|\|&)/.test(separator)) {
        pipeline.stderr = separator.includes('&') ? 'piped' : 'dropped';
      }
      if (separator.startsWith('|')) {
        words = [];
        pipeline.stages.push(words);
      }
      continue;
    }
    let word: string | undefined;
    for (let part = take(WORD_PART); part; part = take(WORD_PART)) {
      const [, singleQuoted, doubleQuoted, escaped, bare] = part;
      word = (word ?? '') + (singleQuoted ?? doubleQuoted?.replace(/\\(["\\$`])/g, '$1') ?? escaped ?? bare);
    }
    if (word === undefined) throw new KubedrillError('usage', explainShellSyntax(line.slice(position)));
    words.push(word);
  }
  if (pipeline.stages.length > 1 && pipeline.stages.some((stage) => stage.length === 0)) {
    throw new KubedrillError('usage', 'A "|" needs a command on each side, as in: get pods | grep {example.server}');
  }
  return pipeline;
}

function explainShellSyntax(rest: string): string {
  const placeholder = /^(?:<[\w -]+>|\$\{?\w+\}?)/.exec(rest)?.[0];
  if (placeholder)
    return `${placeholder} is a placeholder. Put the real value in its place; "get all" lists the names.`;
  if (/^['"]/.test(rest)) return `A ${rest[0]} quote is opened and never closed.`;
  if (/^(\$\(|`)/.test(rest)) {
    return 'There is no shell here to run a command inside another. Use deploy/NAME or -l app=NAME, or run the two commands one after the other.';
  }
  if (/^[<>]/.test(rest))
    return 'There are no files here to redirect to or from. Long output is attached automatically.';
  if (rest === '\\') return 'The line ends in a backslash; the rest of the command is missing.';
  return ONE_AT_A_TIME;
}
