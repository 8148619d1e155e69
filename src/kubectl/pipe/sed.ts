import { KubedrillError } from '../../common/errors.ts';
import { text, toggle } from '../line/flags.ts';
import type { QueueOwner } from './fair-queue.ts';
import { type FilterFactory, parseFilterFlags, toLines } from './filter.ts';
import {
  compilePattern,
  type Dialect,
  matchLines,
  replaceInLines,
  type Substitution,
  translatePattern,
} from './patterns.ts';

const ADDRESS = String.raw`\d+|\$|/(?:[^/\\]|\\.)+/`;
const SCRIPT = new RegExp(String.raw`^\s*(?:(${ADDRESS})(?:,(${ADDRESS}))?)?\s*(?:([pd])\s*;?|s(\W)(.*))$`, 's');

type Address = (lines: string[], owner: QueueOwner) => Promise<boolean[]>;

/** The sed of one-liners: one `p`, `d` or `s`, on all lines or on a range. */
export const sed: FilterFactory = (words) => {
  const spec = { quiet: toggle('n'), 'regexp-extended': toggle('Er'), expression: text('e') };
  const { flags, args } = parseFilterFlags('sed', words, spec, words.includes('-e') ? 0 : 1);
  const dialect = flags['regexp-extended'] ? 'extended' : 'basic';
  const [script, first, last, action, delimiter, operands = ''] = SCRIPT.exec(flags.expression ?? args[0] ?? '') ?? [];
  if (!script || words.filter((word) => word === '-e').length > 1) throw unsupported();
  const [from, to] = [first, last].map((address) => (address ? parseAddress(address, dialect) : undefined));
  const substitution = delimiter ? parseSubstitution(operands, delimiter, dialect) : undefined;

  return async (input, owner) => {
    const lines = toLines(input);
    const [starts, ends] = [await from?.(lines, owner), await to?.(lines, owner)];
    const replaced = substitution && (await replaceInLines('sed', substitution, lines, owner));
    let isOpen = false;
    const printed = lines.flatMap((line, at) => {
      const isSelected = isOpen || (starts?.[at] ?? true);
      // A range's closing pattern is first tried on the line after the one that opens it.
      const closes = /^\d/.test(last ?? '') ? at + 1 >= Number(last) : isOpen && ends?.[at];
      isOpen = isSelected && ends !== undefined && !closes;
      if (isSelected && action === 'd') return [];
      const changed = isSelected ? replaced?.[at] : undefined;
      const isAskedFor = action === 'p' ? isSelected : changed !== undefined && substitution?.prints;
      return Array<string>(Number(!flags.quiet) + Number(Boolean(isAskedFor))).fill(changed ?? line);
    });
    return { stdout: printed.join('\n') + (printed.length > 0 && input.endsWith('\n') ? '\n' : '') };
  };
};

function unsupported(): KubedrillError {
  return new KubedrillError(
    'usage',
    "sed here takes one p, d or s command, in single quotes: sed -n '/Events:/,$p' or sed 's/old/new/g'. For two commands, pipe into sed twice.",
  );
}

function parseAddress(address: string, dialect: Dialect): Address {
  if (!address.startsWith('/')) {
    return async (lines) => lines.map((_, at) => at + 1 === (address === '$' ? lines.length : Number(address)));
  }
  const pattern = compilePattern('sed', translatePattern(address.slice(1, -1), dialect));
  return async (lines, owner) => (await matchLines('sed', pattern, lines, owner)).map((match) => match !== null);
}

function parseSubstitution(operands: string, delimiter: string, dialect: Dialect): Substitution & { prints: boolean } {
  const part = String.raw`((?:[^\\\x${delimiter.charCodeAt(0).toString(16).padStart(2, '0')}]|\\.)*)`;
  const [, source, replacement = '', modes = ''] = new RegExp(`^${part}.${part}.([gIip]*)$`, 's').exec(operands) ?? [];
  if (!source || !operands.endsWith(delimiter + modes) || !operands.startsWith(source + delimiter)) throw unsupported();
  const escapes: Record<string, string> = { n: '\n', t: '\t' };
  const pieces = (replacement.match(/\\.|&|[^\\&]+/gs) ?? []).map((piece) => {
    if (/^(&|\\\d)$/.test(piece)) return Number(piece.slice(1));
    return piece.startsWith('\\') ? (escapes[piece.slice(1)] ?? piece.slice(1)) : piece;
  });
  const pattern = compilePattern('sed', translatePattern(source, dialect), /i/i.test(modes));
  return { pattern, pieces, everywhere: modes.includes('g'), prints: modes.includes('p') };
}
