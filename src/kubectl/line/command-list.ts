import { KubedrillError } from '../../common/errors.ts';
import { limits } from '../limits.ts';
import { endOfPiece } from './quoting.ts';
import { tokenize } from './tokenize.ts';

export interface ListedCommand {
  /** What comes before it. The first command has `;`, so it always runs. */
  joiner: ';' | '\n' | '&&' | '||';
  text: string;
}

/** A line break before a flag or a pipe only wraps a long command. */
const JOINER = /;|&&|\|\||\n(?!\s*[-|#&;])/y;
const COMMENT = /(?<=^|(?<!\\)[\s;&|])#.*/y;

/** Splits a line at each `;`, `&&`, `||` and line break that is outside quotes and `$(...)`. */
export function splitCommands(line: string): ListedCommand[] {
  const commands: ListedCommand[] = [];
  let current: ListedCommand = { joiner: ';', text: '' };
  for (let at = 0; at < line.length;) {
    const [comment, joiner] = [COMMENT, JOINER].map((pattern) => {
      pattern.lastIndex = at;
      return pattern.exec(line)?.[0];
    });
    const continues = joiner === '\n' && /(^|\|&?)$/.test(current.text.trim());
    if (comment) {
      at += comment.length;
    } else if (joiner && !continues) {
      if (!current.text.trim()) throw needsCommands(joiner);
      commands.push(current);
      current = { joiner: joiner as ListedCommand['joiner'], text: '' };
      at += joiner.length;
    } else {
      const end = endOfPiece(line, at) ?? line.length;
      current.text += line.slice(at, end);
      at = end;
    }
  }
  if (current.text.trim()) commands.push(current);
  else if (/&&|\|\|/.test(current.joiner)) throw needsCommands(current.joiner);
  return commands.map(({ joiner, text }) => ({ joiner, text: text.trim() }));
}

function needsCommands(joiner: string): KubedrillError {
  return new KubedrillError('usage', `"${joiner}" needs a command on each side, as in: get pods ${joiner} get svc`);
}

/** The commands in a pipeline's `$(...)`, without those inside them. */
export function substitutionsIn(pipeline: string): string[] {
  const found: string[] = [];
  tokenize(pipeline, (command) => `${found.push(command)}`);
  return found;
}

/** Counts the commands, those in `$(...)` included. Throws if there are too many, or if one cannot be read. */
export function countCommands(pipelines: string[], before = 0): number {
  return pipelines.reduce((count, pipeline) => {
    if (count >= limits.commandsPerLine) {
      const limit = `the limit is ${limits.commandsPerLine} in a line, those in $(...) included`;
      throw new KubedrillError('refused', `That is too many commands: ${limit}.`);
    }
    return countCommands(substitutionsIn(pipeline), count + 1);
  }, before);
}
