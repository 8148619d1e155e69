import { KubedrillError } from '../../common/errors.ts';
import { text } from '../line/flags.ts';
import { compareText, unquote } from '../print/values.ts';
import type { QueueOwner } from './fair-queue.ts';
import { type FilterFactory, fromLines, limitTerms, parseFilterFlags, toLines } from './filter.ts';
import { compilePattern, matchLines, translatePattern } from './patterns.ts';

interface Row {
  line: string;
  fields: string[];
  number: number;
}

type Value = (row: Row) => string;
type Test = (rows: Row[], owner: QueueOwner) => Promise<boolean[]>;

const OPERAND = String.raw`\$\d+|\$NF|\$\(NF ?- ?\d+\)|NR|NF|\d+|"(?:[^"\\]|\\.)*"`;
const COMPARISON = new RegExp(`^(${OPERAND}) *(==|!=|<=|>=|<|>) *(${OPERAND})$`);
const MATCH = new RegExp(`^(?:(${OPERAND}) *(!?)~ *|(!?))/(.*)/$`);

/** Limits the output in characters, since the text in a program is printed again for every line. */
const MAX_PRINTED = 20_000_000;

/** The awk of one-liners: an optional condition, and an optional `{print ...}`. */
export const awk: FilterFactory = (words) => {
  const { flags, args } = parseFilterFlags('awk', words, { 'field-separator': text('F') }, 1);
  const program = args[0]?.trim() ?? '';
  const [, condition = program, list = ''] = /^([^{]*)\{\s*print\b([^}]*)\}$/.exec(program) ?? [];
  const separator = flags['field-separator']?.replace('\\t', '\t') ?? ' ';
  if (program === '' || separator === '' || /[[|*+]./.test(separator)) throw unsupported();
  const alternatives = condition.split('||').map((clause) => clause.split('&&').map((term) => parseTest(term.trim())));
  limitTerms('awk', alternatives.flat());
  const printed = parsePrintList(list.trim().replace(/;$/, '') || '$0');

  return async (input, owner) => {
    const rows = toLines(input).map((line, index) => {
      const fields = separator === ' ' ? (line.match(/\S+/g) ?? []) : line.split(separator);
      return { line, fields, number: index + 1 };
    });
    // In turn, so that the first pattern that is too slow is also the last.
    const verdicts = new Map<Test, boolean[]>();
    for (const test of alternatives.flat()) verdicts.set(test, await test(rows, owner));
    const selected = rows.filter((_, at) =>
      alternatives.some((tests) => tests.every((test) => verdicts.get(test)?.[at])),
    );
    if (selected.length * program.length > MAX_PRINTED)
      throw new KubedrillError('refused', 'awk would print too much.');
    return fromLines(selected.map((row) => printed.map((value) => value(row)).join('')));
  };
};

function unsupported(): KubedrillError {
  return new KubedrillError(
    'usage',
    `awk here takes a condition and a print, in single quotes: awk 'NR>1 && $3!="Running" {print $1, $3}'. For more, use -o json with jq.`,
  );
}

function parsePrintList(list: string): Value[] {
  const token = new RegExp(`${OPERAND}|,`, 'g');
  const tokens = list.match(token) ?? [];
  if (list.replace(token, '').trim() !== '') throw unsupported();
  limitTerms(
    'awk',
    tokens.filter((operand) => operand !== ','),
  );
  return tokens.map((operand) => (operand === ',' ? () => ' ' : parseOperand(operand)));
}

function parseOperand(operand: string): Value {
  const digits = Number(/\d+/.exec(operand)?.[0] ?? 0);
  if (operand.startsWith('"')) {
    const literal = unquote(operand);
    return () => literal;
  }
  if (operand === 'NR') return ({ number }) => String(number);
  if (operand === 'NF') return ({ fields }) => String(fields.length);
  if (operand.includes('NF')) return ({ fields }) => fields.at(-1 - digits) ?? '';
  if (operand.startsWith('$')) return ({ line, fields }) => (digits === 0 ? line : (fields[digits - 1] ?? ''));
  return () => operand;
}

function parseTest(term: string): Test {
  if (term === '') return async (rows) => rows.map(() => true);
  const [, subject = '$0', negated, negatedAlone, source] = MATCH.exec(term) ?? [];
  if (source !== undefined) {
    const pattern = compilePattern('awk', translatePattern(source, 'extended'));
    const value = parseOperand(subject);
    return async (rows, owner) =>
      (await matchLines('awk', pattern, rows.map(value), owner)).map(
        (match) => (match === null) === Boolean(negated || negatedAlone),
      );
  }
  const [, leftText, operator, rightText] = COMPARISON.exec(term) ?? [];
  if (!leftText || !operator || !rightText) throw unsupported();
  const [left, right] = [parseOperand(leftText), parseOperand(rightText)];
  const isText = leftText.startsWith('"') || rightText.startsWith('"');
  return async (rows) => rows.map((row) => holds(left(row), operator, right(row), isText));
}

function holds(left: string, operator: string, right: string, isText: boolean): boolean {
  const areNumbers = !isText && [left, right].every((side) => /^-?\d+(\.\d+)?$/.test(side));
  const order = areNumbers ? Number(left) - Number(right) : compareText(left, right);
  if (operator === '!=') return order !== 0;
  return operator.includes(order === 0 ? '=' : order < 0 ? '<' : '>');
}
