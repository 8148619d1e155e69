import { KubedrillError } from '../../common/errors.ts';
import { repeated, text, toggle } from '../line/flags.ts';
import { compareText } from '../print/values.ts';
import { type FilterFactory, fromLines, limitTerms, parseFilterFlags, toLines } from './filter.ts';

interface Key {
  /** What a line is compared by: numbers first, then text. */
  of(line: string): [magnitude: number, amount: number, text: string];
  direction: 1 | -1;
}

const sortFlags = {
  key: repeated('k'),
  'field-separator': text('t'),
  'numeric-sort': toggle('n'),
  'human-numeric-sort': toggle('h'),
  'ignore-case': toggle('f'),
  'ignore-leading-blanks': toggle('b'),
  reverse: toggle('r'),
  unique: toggle('u'),
  stable: toggle('s'),
};

/** Sorts as in the C locale, except that a key never includes the padding before it. */
export const sort: FilterFactory = (words) => {
  const { flags } = parseFilterFlags('sort', words, sortFlags);
  const modes = (['numeric-sort', 'human-numeric-sort', 'ignore-case', 'ignore-leading-blanks', 'reverse'] as const)
    .map((name) => (flags[name] ? sortFlags[name].short : ''))
    .join('');
  const asked = limitTerms('sort', flags.key ?? []).map((key) => fieldKey(key, modes, flags['field-separator']));
  const lastResort = flags.stable || flags.unique ? [] : [keyOf(flags.reverse ? 'r' : '')];
  const keys = [...(asked.length > 0 ? asked : [keyOf(modes)]), ...lastResort];

  return (input) => {
    const rows = toLines(input).map((line) => ({ line, values: keys.map((key) => key.of(line)) }));
    const compare = (a: (typeof rows)[number], b: (typeof rows)[number] | undefined): number => {
      for (const [at, left] of a.values.entries()) {
        const right = b?.values[at];
        const order = right ? left[0] - right[0] || left[1] - right[1] || compareText(left[2], right[2]) : 1;
        if (order !== 0) return order * (keys[at]?.direction ?? 1);
      }
      return 0;
    };
    const sorted = rows.sort(compare).filter((row, at) => !flags.unique || compare(row, rows[at - 1]) !== 0);
    return fromLines(sorted.map(({ line }) => line));
  };
};

function fieldKey(key: string, defaultModes: string, separator: string | undefined): Key {
  const [, first, firstModes = '', last, lastModes = ''] =
    /^([1-9]\d*)([nhfrb]*)(?:,(\d+)([nhfrb]*))?$/.exec(key) ?? [];
  if (!first) throw new KubedrillError('usage', `sort -k takes fields, like -k3 or -k3,3nr, not "${key}".`);
  const { of, direction } = keyOf(`b${firstModes + lastModes || defaultModes}`);
  const fieldsIn = (line: string): string =>
    (separator ? line.split(separator) : (line.match(/\s*\S+/gy) ?? []))
      .slice(Number(first) - 1, last ? Number(last) : undefined)
      .join(separator ?? '');
  return { of: (line) => of(fieldsIn(line)), direction };
}

function keyOf(modes: string): Key {
  return {
    of(text) {
      const [, amount = 0, suffix = ' '] = /^\s*(-?\d*\.?\d+)([kKMGTP])?/.exec(text) ?? [];
      if (modes.includes('h')) return [' KMGTP'.indexOf(suffix.toUpperCase()), Number(amount), ''];
      if (modes.includes('n')) return [0, Number(amount), ''];
      const trimmed = modes.includes('b') ? text.trimStart() : text;
      return [0, 0, modes.includes('f') ? trimmed.toUpperCase() : trimmed];
    },
    direction: modes.includes('r') ? -1 : 1,
  };
}
