import { KubedrillError } from '../common/errors.ts';

const QUANTITY = /^([+-]?(?:\d+\.?\d*|\.\d+))(?:([KMGTPE]i)|([numkMGTPE])|[eE]([+-]?\d+))?$/;
const BINARY = ['', 'Ki', 'Mi', 'Gi', 'Ti', 'Pi', 'Ei'];
const DECIMAL = ['n', 'u', 'm', '', 'k', 'M', 'G', 'T', 'P', 'E'];

export function isQuantity(text: string): boolean {
  return QUANTITY.test(text);
}

/** Cores, bytes or a count: `250m` is 0.25 and `1.5Gi` is 1610612736. */
export function parseQuantity(text: string): number {
  const [, digits, binary, decimal = '', exponent] = QUANTITY.exec(text) ?? [];
  if (digits === undefined) {
    throw new KubedrillError('usage', `"${text}" is not a quantity. Write it like 250m, 2 or 128Mi.`);
  }
  if (binary) return Number(digits) * 1024 ** BINARY.indexOf(binary);
  // Parsing the exponent, rather than multiplying by it, rounds only once.
  return Number(`${digits}e${exponent ?? (DECIMAL.indexOf(decimal) - 3) * 3}`);
}

/** The canonical spelling: the largest suffix that loses nothing. */
export function formatQuantity(value: number, base: 'binary' | 'decimal'): string {
  if (value === 0) return '0';
  if (!Number.isInteger(value)) return `${Math.round(value * 1000)}m`;
  const [step, suffixes] = base === 'binary' ? [1024, BINARY] : [1000, DECIMAL.slice(3)];
  const power = suffixes.findLastIndex((_, index) => value % step ** index === 0);
  return `${value / step ** power}${suffixes[power]}`;
}
