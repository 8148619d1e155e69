import { KubedrillError } from '../common/errors.ts';
import { endOfParentheses } from '../kubectl/line/quoting.ts';

const USAGE = 'diff compares the output of two commands, as in: diff -u <(get svc -o yaml) <(get ep -o yaml)';
/** Comparing takes time in proportion to the square of this. */
const MAX_CHANGED_LINES = 1000;

export interface DiffLine {
  commands: [string, string];
  isUnified: boolean;
}

/** Whether the line uses the shell's `diff`, and not `kubectl diff`. */
export function isDiffLine(line: string): boolean {
  return /^\s*\/?diff\s[^'"]*?<\(/.test(line);
}

/** Reads `diff [-u] <(A) <(B)`. */
export function parseDiffLine(line: string): DiffLine {
  const [start = '', flag] = /^\s*\/?diff\s+(-u\s+)?/.exec(line) ?? [];
  let rest = line.slice(start.length);
  const nextCommand = (): string => {
    const end = rest.startsWith('<(') ? endOfParentheses(rest, 1) : undefined;
    if (end === undefined) throw new KubedrillError('usage', USAGE);
    const command = rest.slice(2, end - 1);
    rest = rest.slice(end).trimStart();
    return command;
  };
  const commands: DiffLine['commands'] = [nextCommand(), nextCommand()];
  if (rest)
    throw new KubedrillError('usage', `Nothing can follow diff here. Put a filter inside each <(...). ${USAGE}`);
  return { commands, isUnified: !!flag };
}

/** The differences in diff's normal or unified format, without the two lines that name the files. */
export async function diffOf(before: string, after: string, isUnified: boolean): Promise<string> {
  const { structuredPatch } = await import('diff');
  const options = { context: isUnified ? 3 : 0, maxEditLength: MAX_CHANGED_LINES };
  const hunks = structuredPatch('', '', before, after, '', '', options)?.hunks;
  if (!hunks) throw new KubedrillError('refused', `More than ${MAX_CHANGED_LINES} lines differ. Compare less.`);
  // An empty range is named by the line before it.
  const unified = (start: number, count: number): string => (count === 1 ? `${start}` : `${start - +!count},${count}`);
  const normal = (start: number, count: number): string =>
    count > 1 ? `${start},${start + count - 1}` : `${start - +!count}`;
  const lines = hunks.flatMap(({ oldStart, oldLines, newStart, newLines, lines }) => {
    if (isUnified) return [`@@ -${unified(oldStart, oldLines)} +${unified(newStart, newLines)} @@`, ...lines];
    const side = (sign: string, mark: string): string[] =>
      lines.filter((line) => line.startsWith(sign)).map((line) => `${mark} ${line.slice(1)}`);
    const action = oldLines === 0 ? 'a' : newLines === 0 ? 'd' : 'c';
    const header = `${normal(oldStart, oldLines)}${action}${normal(newStart, newLines)}`;
    return [header, ...side('-', '<'), ...(action === 'c' ? ['---'] : []), ...side('+', '>')];
  });
  return lines.map((line) => `${line}\n`).join('');
}
