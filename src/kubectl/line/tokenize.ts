import { KubedrillError } from '../../common/errors.ts';
import { endOfPiece } from './quoting.ts';

export interface ShellPipeline {
  /** The words of each command between the bars. */
  stages: string[][];
  /** Where the first command's errors go: `2>&1` is `piped`, `2>/dev/null` is `dropped`. */
  stderr: 'shown' | 'piped' | 'dropped';
  /** Whether a later line reads as a command of its own, and not as the flags or pipes of a wrapped one. */
  hasSecondCommand?: true;
}

export const ONE_COMMAND_HERE =
  'Only one command, with its pipes, can go here. ";" and "&&" work between whole commands: get pods; get svc';

/** Gives what the command in a `$(...)` printed. */
type Substitute = (command: string) => string;

const WORD_PART = /'([^']*)'|"((?:[^"\\]|\\.)*)"|\\(.)|((?:[^\s'"\\|;&<>`$]|\$(?![({A-Za-z_]))+)/sy;
const BETWEEN_WORDS = /\s+|#[^\n]*|2>&1|2> ?\/dev\/null|\|&|\|(?!\|)|;\s*$/y;

/** Splits a line as a POSIX shell would, but runs nothing. Without `substitute`, it knows no `$(...)`. */
export function tokenize(line: string, substitute?: Substitute): ShellPipeline {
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
    const start = position;
    let word: string | undefined;
    for (;;) {
      const isQuoted = line[position] === '"';
      const end = substitute && (isQuoted || line.startsWith('$(', position)) && endOfPiece(line, position);
      if (substitute && end) {
        const piece = line.slice(position, end);
        position = end;
        // An output is split only at blanks, and only outside quotes. No character in it is read as syntax.
        const [first = '', ...others] = isQuoted
          ? [insideDoubleQuotes(piece.slice(1, -1), substitute)]
          : outputOf(piece, substitute).split(/[ \t\n]+/);
        if (first || isQuoted) word = (word ?? '') + first;
        for (const next of others) {
          if (word !== undefined) words.push(word);
          word = next || undefined;
        }
        continue;
      }
      const part = substitute && isQuoted ? null : take(WORD_PART);
      if (!part) break;
      const [, singleQuoted, doubleQuoted, escaped, bare] = part;
      word = (word ?? '') + (singleQuoted ?? (doubleQuoted && unescaped(doubleQuoted)) ?? escaped ?? bare);
    }
    if (position === start) throw new KubedrillError('usage', explainShellSyntax(line.slice(position), !!substitute));
    if (word !== undefined) words.push(word);
  }
  if (pipeline.stages.length > 1 && pipeline.stages.some((stage) => stage.length === 0)) {
    throw new KubedrillError('usage', 'A "|" needs a command on each side, as in: get pods | grep {example.server}');
  }
  return pipeline;
}

function unescaped(doubleQuoted: string): string {
  return doubleQuoted.replace(/\\(["\\$`])/g, '$1');
}

function outputOf(substitution: string, substitute: Substitute): string {
  return substitute(substitution.slice(2, -1).trim()).replace(/(?<!\n)\n+$/, '');
}

function insideDoubleQuotes(content: string, substitute: Substitute): string {
  let text = '';
  for (let at = 0; at < content.length;) {
    const end = (content[at] === "'" ? undefined : endOfPiece(content, at)) ?? at + 1;
    const piece = content.slice(at, end);
    text += piece.startsWith('$(') ? outputOf(piece, substitute) : unescaped(piece);
    at = end;
  }
  return text;
}

function explainShellSyntax(rest: string, substitutes: boolean): string {
  const placeholder = /^(?:<[\w -]+>|\$\{?\w+\}?)/.exec(rest)?.[0];
  if (placeholder)
    return `${placeholder} is a placeholder. Put the real value in its place; "get all" lists the names.`;
  if (/^['"]/.test(rest)) return `A ${rest[0]} quote is opened and never closed.`;
  if (/^(\$\(|`)/.test(rest) && !substitutes) return 'A command cannot run inside another one here.';
  if (rest.startsWith('$(')) return 'A "$(" is opened and never closed.';
  if (rest.startsWith('`')) return 'A backtick marks code here. To use the output of a command, write $(COMMAND).';
  if (/^&(?!&)/.test(rest))
    return 'Nothing runs in the background here. Use ";" between commands, and quote an "&" in text.';
  if (/^[<>]/.test(rest))
    return 'There are no files here to redirect to or from. Use a pipe, or compare two outputs with: diff <(A) <(B)';
  if (rest === '\\') return 'The line ends in a backslash; the rest of the command is missing.';
  return ONE_COMMAND_HERE;
}
