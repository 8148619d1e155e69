import { didYouMean } from '../../common/did-you-mean.ts';
import { KubedrillError } from '../../common/errors.ts';
import { limits } from '../limits.ts';
import type { ShellPipeline } from '../line/tokenize.ts';
import type { Output } from '../output.ts';
import { awk } from './awk.ts';
import type { Filter, FilterFactory } from './filter.ts';
import { grep } from './grep.ts';
import { jq } from './jq.ts';
import { sed } from './sed.ts';
import { sort } from './sort.ts';
import { base64, cut, head, pager, tail, uniq, wc } from './text-tools.ts';
import { tr } from './tr.ts';

const factories = new Map<string, FilterFactory>(
  Object.entries({
    grep,
    egrep: (words: string[]) => grep(['-E', ...words]),
    fgrep: (words: string[]) => grep(['-F', ...words]),
    head,
    tail,
    wc,
    sort,
    uniq,
    cut,
    tr,
    sed,
    awk,
    jq,
    base64,
    less: pager,
    more: pager,
    cat: pager,
  }),
);

export const filterNames = [...factories.keys()];

const alternatives = new Map([
  ['yq', ' The nearest is -o json with jq.'],
  ['column', ' The nearest is -o custom-columns.'],
  ['xargs', ' To act on several pods, select them with -l.'],
  ['kubectl', ' To change an object, use "set" or "patch".'],
]);

export interface FilterStage {
  program: string;
  filter: Filter;
}

export function compileFilters(stages: string[][]): FilterStage[] {
  return stages.map(([typed = '', ...words]) => {
    const program = typed.toLowerCase();
    const factory = factories.get(program);
    if (factory) return { program, filter: factory(words) };
    const advice = alternatives.get(program) ?? didYouMean(program, filterNames);
    throw new KubedrillError(
      'usage',
      `There is no "${typed}" to pipe into.${advice} You can use: ${filterNames.join(', ')}.`,
    );
  });
}

/**
 * Replaces what `out` holds by what comes out of the last filter. As in a shell, errors go past the pipe.
 * Returns that filter's exit code, if there is a filter.
 */
export async function pipeOutput(
  out: Output,
  stages: FilterStage[],
  stderr: ShellPipeline['stderr'],
): Promise<number | undefined> {
  let piped = '';
  for (const { stream, text } of out.chunks.splice(0)) {
    if (stream === 'stderr' && stderr === 'dropped') continue;
    if (stages.length > 0 && (stream === 'stdout' || stderr === 'piped')) piped += text;
    else out.write(text, stream);
  }
  // Like `set -o pipefail`, so that a drill's step cannot fail unseen.
  const commandExitCode = out.exitCode;
  let lastExitCode: number | undefined;
  for (const { program, filter } of stages) {
    checkSize(program, piped);
    const { stdout, stderr: errorText = '', exitCode = 0 } = await filter(piped, out.owner);
    piped = stdout;
    lastExitCode = exitCode;
    out.write(errorText, 'stderr');
    out.exitCode = exitCode || commandExitCode;
    if (program === 'head' || program === 'tail') out.keep = program;
  }
  out.write(piped);
  return lastExitCode;
}

function checkSize(program: string, input: string): void {
  const { pipedCharacters, pipedLines } = limits;
  if (input.length <= pipedCharacters && input.split('\n').length <= pipedLines + 1) return;
  const [characters, lines] = [pipedCharacters, pipedLines].map((limit) => limit.toLocaleString('en'));
  throw new KubedrillError(
    'refused',
    `That is too much to pipe into ${program}: the limit is ${lines} lines or ${characters} characters. Narrow it with --tail, --since or -l.`,
  );
}
