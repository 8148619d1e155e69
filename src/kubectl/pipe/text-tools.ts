import { KubedrillError } from '../../common/errors.ts';
import { text, toggle } from '../line/flags.ts';
import { REDACTED } from '../secrets.ts';
import { type FilterFactory, fromLines, limitTerms, parseFilterFlags, toLines } from './filter.ts';

function endFilter(program: 'head' | 'tail'): FilterFactory {
  return (words) => {
    const spelledOut = words.map((word, at) =>
      at === 0 && /^[-+]\d+$/.test(word) ? `-n${word.replace('-', '')}` : word,
    );
    const { flags } = parseFilterFlags(program, spelledOut, { lines: text('n'), bytes: text('c') });
    const amount = flags.bytes ?? flags.lines ?? '10';
    if (!/^[-+]?\d+$/.test(amount)) throw new KubedrillError('usage', `${program} takes a number, not "${amount}".`);
    const count = Math.abs(Number(amount));
    const range = (length: number): [number, number] => {
      if (program === 'head') return [0, amount.startsWith('-') ? Math.max(0, length - count) : count];
      return [Math.max(0, amount.startsWith('+') ? count - 1 : length - count), length];
    };
    return (input) => {
      if (flags.bytes) return { stdout: Buffer.from(input).toString('utf8', ...range(Buffer.byteLength(input))) };
      const lines = input.match(/[^\n]*\n|[^\n]+/g) ?? [];
      return { stdout: lines.slice(...range(lines.length)).join('') };
    };
  };
}

export const head = endFilter('head');
export const tail = endFilter('tail');

export const wc: FilterFactory = (words) => {
  const { flags } = parseFilterFlags('wc', words, {
    lines: toggle('l'),
    words: toggle('w'),
    chars: toggle('m'),
    bytes: toggle('c'),
  });
  const wanted = Object.keys(flags).length > 0 ? flags : { lines: true, words: true, bytes: true };
  return (input) => {
    const counts = {
      lines: input.split('\n').length - 1,
      words: input.match(/\S+/g)?.length ?? 0,
      chars: [...input].length,
      bytes: Buffer.byteLength(input),
    };
    const shown = Object.entries(counts).filter(([name]) => name in wanted);
    return fromLines([shown.map(([, count]) => String(count).padStart(shown.length > 1 ? 7 : 0)).join(' ')]);
  };
};

export const uniq: FilterFactory = (words) => {
  const spec = { count: toggle('c'), repeated: toggle('d'), unique: toggle('u'), 'ignore-case': toggle('i') };
  const { flags } = parseFilterFlags('uniq', words, spec);
  const keyOf = (line: string): string => (flags['ignore-case'] ? line.toLowerCase() : line);
  return (input) => {
    const runs: { line: string; count: number }[] = [];
    for (const line of toLines(input)) {
      const last = runs.at(-1);
      if (last && keyOf(last.line) === keyOf(line)) last.count++;
      else runs.push({ line, count: 1 });
    }
    const shown = runs.filter(({ count }) => (count > 1 ? !flags.unique : !flags.repeated));
    return fromLines(shown.map(({ line, count }) => (flags.count ? `${String(count).padStart(7)} ${line}` : line)));
  };
};

export const cut: FilterFactory = (words) => {
  const spec = { delimiter: text('d'), fields: text('f'), characters: text('cb'), 'only-delimited': toggle('s') };
  const {
    fields,
    characters,
    delimiter = '\t',
    'only-delimited': onlyDelimited,
  } = parseFilterFlags('cut', words, spec).flags;
  const ranges = limitTerms('cut', (fields ?? characters ?? '').split(',')).map((range) => {
    if (!/^(\d+-?\d*|-\d+)$/.test(range) || delimiter.length !== 1) {
      throw new KubedrillError('usage', "cut takes -c1-20, or -f with a one-character delimiter: cut -d' ' -f1,3");
    }
    const [from, to = from] = range.split('-');
    return { from: Number(from || 1), to: Number(to || Number.POSITIVE_INFINITY) };
  });
  const isWanted = (_: string, index: number): boolean =>
    ranges.some(({ from, to }) => index + 1 >= from && index < to);
  return (input) =>
    fromLines(
      toLines(input).flatMap((line) => {
        if (!fields) return [...line].filter(isWanted).join('');
        if (line.includes(delimiter)) return line.split(delimiter).filter(isWanted).join(delimiter);
        return onlyDelimited ? [] : line;
      }),
    );
};

export const base64: FilterFactory = (words) => {
  const { flags } = parseFilterFlags('base64', words, { decode: toggle('dD') });
  if (!flags.decode) throw new KubedrillError('usage', 'base64 only decodes here: base64 -d');
  return (input) => {
    if (REDACTED.test(input)) return { stdout: input };
    if (/[^\w+/=\n]/.test(input)) return { stdout: '', stderr: 'base64: invalid input\n', exitCode: 1 };
    return { stdout: Buffer.from(input, 'base64').toString() };
  };
};

/** `less`, `more` and `cat` pass their input on unchanged. */
export const pager: FilterFactory = (words) => {
  parseFilterFlags('A pager', words, { 'chop-long-lines': toggle('S'), 'raw-control-chars': toggle('rR') });
  return (stdout) => ({ stdout });
};
