import { KubedrillError } from '../../common/errors.ts';
import { type Flags, integer, repeated, text, toggle } from '../line/flags.ts';
import { type FilterFactory, fromLines, parseFilterFlags, toLines } from './filter.ts';
import { compilePattern, type Dialect, matchLines, translatePattern } from './patterns.ts';

const grepFlags = {
  regexp: repeated('e'),
  'extended-regexp': toggle('E'),
  'fixed-strings': toggle('F'),
  'perl-regexp': toggle('P'),
  'ignore-case': toggle('i'),
  'invert-match': toggle('v'),
  'word-regexp': toggle('w'),
  'line-regexp': toggle('x'),
  count: toggle('c'),
  'only-matching': toggle('o'),
  'line-number': toggle('n'),
  quiet: toggle('q'),
  'max-count': integer('m'),
  'after-context': integer('A'),
  'before-context': integer('B'),
  context: integer('C'),
  // These three change nothing about text that goes into a pipe.
  color: text('', 'auto'),
  text: toggle('a'),
  'line-buffered': toggle(),
};

type GrepFlags = Flags<typeof grepFlags>;

export const grep: FilterFactory = (words) => {
  const spelledOut = words.map((word, at) =>
    /^-\d+$/.test(word) && words[at - 1] !== '-e' ? `-C${word.slice(1)}` : word,
  );
  const { flags, args } = parseFilterFlags('grep', spelledOut, grepFlags, 1);
  const patterns = flags.regexp ?? args;
  if (patterns.length === 0 || (flags.regexp && args.length > 0)) {
    throw new KubedrillError('usage', 'grep takes one pattern, or several with -e before each.');
  }
  let source = patterns.map((pattern) => translatePattern(pattern, dialectOf(flags))).join('|');
  if (flags['line-regexp']) source = `^(?:${source})$`;
  else if (flags['word-regexp']) source = String.raw`(?<!\w)(?:${source})(?!\w)`;
  const pattern = compilePattern('grep', source, flags['ignore-case']);

  return async (input, owner) => {
    const lines = toLines(input);
    const matches = await matchLines('grep', pattern, lines, owner);
    const selected = [...lines.keys()]
      .filter((index) => (matches[index] === null) === Boolean(flags['invert-match']))
      .slice(0, flags['max-count']);
    const exitCode = selected.length > 0 ? 0 : 1;
    if (flags.quiet) return { stdout: '', exitCode };
    if (flags.count) return { stdout: `${selected.length}\n`, exitCode };
    const numbered = (index: number, mark: string): string => (flags['line-number'] ? `${index + 1}${mark}` : '');
    const printed = flags['only-matching']
      ? selected.flatMap((index) => (matches[index] ?? []).filter(Boolean).map((match) => numbered(index, ':') + match))
      : withContext(lines, selected, flags, numbered);
    return { ...fromLines(printed), exitCode };
  };
};

function dialectOf(flags: GrepFlags): Dialect {
  if (flags['fixed-strings']) return 'fixed';
  if (flags['perl-regexp']) return 'perl';
  return flags['extended-regexp'] ? 'extended' : 'basic';
}

function withContext(
  lines: string[],
  selected: number[],
  { context, 'after-context': after = context, 'before-context': before = context }: GrepFlags,
  numbered: (index: number, mark: string) => string,
): string[] {
  const isSelected = new Set(selected);
  const printed: string[] = [];
  let next = 0;
  for (const match of selected) {
    const first = Math.max(next, match - (before ?? 0));
    if (first > next && printed.length > 0 && (after ?? before) !== undefined) printed.push('--');
    for (next = first; next <= match + (after ?? 0) && next < lines.length; next++) {
      printed.push(numbered(next, isSelected.has(next) ? ':' : '-') + lines[next]);
    }
  }
  return printed;
}
