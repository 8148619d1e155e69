import { KubedrillError } from '../../common/errors.ts';
import { toggle } from '../line/flags.ts';
import { type FilterFactory, parseFilterFlags } from './filter.ts';
import { CHARACTER_CLASSES } from './patterns.ts';

const ASCII = Array.from({ length: 128 }, (_, code) => String.fromCharCode(code));
const escapes: Record<string, string> = { n: '\n', t: '\t', r: '\r', 0: '\0' };

export const tr: FilterFactory = (words) => {
  const { flags, args } = parseFilterFlags('tr', words, { delete: toggle('d'), 'squeeze-repeats': toggle('s') }, 2);
  const [from, to] = args.map(expandSet);
  if (!from || to?.length === 0 || (flags.delete ? to : !to && !flags['squeeze-repeats'])) {
    throw new KubedrillError('usage', "tr takes two sets, or one with -d or -s: tr ' ' '\\n'");
  }
  const mapped = new Map(from.map((character, at) => [character, flags.delete ? '' : (to?.[at] ?? to?.at(-1))]));
  const squeezed = new Set(flags['squeeze-repeats'] ? (to ?? from) : []);
  return (input) => {
    const characters = [...input].map((character) => mapped.get(character) ?? character);
    return { stdout: characters.filter((one, at) => !(squeezed.has(one) && one === characters[at - 1])).join('') };
  };
};

function expandSet(set: string): string[] {
  return (set.match(/\[:\w+:\]|\\.|[^\\]-[^\\]|./gsu) ?? []).flatMap((token) => {
    const members = CHARACTER_CLASSES.get(token);
    if (members) return ASCII.filter((character) => new RegExp(`[${members}]`).test(character));
    if (token.startsWith('\\')) return escapes[token.slice(1)] ?? token.slice(-1);
    const [first = '', dash, last = ''] = token;
    return dash === '-' ? ASCII.filter((character) => character >= first && character <= last) : [...token];
  });
}
