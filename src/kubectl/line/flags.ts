import { nearest } from '../../common/did-you-mean.ts';
import { KubedrillError } from '../../common/errors.ts';

interface Flag<Type extends string> {
  type: Type;
  /** Each character is a one-letter spelling. */
  short: string;
  /** The value of a flag that may stand alone, such as `--dry-run`. */
  implied?: string;
  /** Accepted, but not offered in a list of flags. */
  isHidden?: boolean;
}

export const toggle = (short = ''): Flag<'toggle'> => ({ type: 'toggle', short });
export const text = (short = '', implied?: string): Flag<'text'> => ({ type: 'text', short, implied });
export const integer = (short = ''): Flag<'integer'> => ({ type: 'integer', short });
export const repeated = (short = ''): Flag<'repeated'> => ({ type: 'repeated', short });
export const hidden = <Type extends string>(flag: Flag<Type>): Flag<Type> => ({ ...flag, isHidden: true });

interface ValueTypes {
  toggle: boolean;
  text: string;
  integer: number;
  repeated: string[];
}

export type FlagSpec = Record<string, Flag<keyof ValueTypes>>;
export type Flags<Spec extends FlagSpec> = { [Name in keyof Spec]?: ValueTypes[Spec[Name]['type']] };

export interface ParsedArgs<Spec extends FlagSpec> {
  flags: Flags<Spec>;
  args: string[];
  /** The words after `--`. */
  rest: string[];
}

/** Reads flags in any place and each form: `-owide`, `-o=wide`, `--output wide`, `-it`, `--wait=false`. */
export function parseFlags<Spec extends FlagSpec>(program: string, words: string[], spec: Spec): ParsedArgs<Spec> {
  const flags: Record<string, unknown> = {};
  const args: string[] = [];
  const queue = [...words];

  function assign(name: string, { type, implied }: FlagSpec[string], attached: string | undefined): void {
    const value = attached ?? (type === 'toggle' ? 'true' : (implied ?? queue.shift()));
    if (value === undefined) throw new KubedrillError('usage', `--${name} needs a value.`);
    if (type === 'toggle') flags[name] = toBoolean(name, value);
    else if (type === 'integer') flags[name] = toInteger(name, value);
    else flags[name] = type === 'text' ? value : [...((flags[name] as string[] | undefined) ?? []), value];
  }

  for (let word = queue.shift(); word !== undefined && word !== '--'; word = queue.shift()) {
    if (word.startsWith('--')) {
      const [name, attached] = splitOnce(word.slice(2), '=');
      const flag = Object.hasOwn(spec, name) ? spec[name] : undefined;
      if (!flag) throw unknownFlag(program, `--${name}`, spec);
      assign(name, flag, attached);
    } else if (word.startsWith('-') && word.length > 1) {
      for (let index = 1; index < word.length; index++) {
        const letter = word.charAt(index);
        const [name, flag] = Object.entries(spec).find(([, { short }]) => short.includes(letter)) ?? [];
        if (!name || !flag) throw unknownFlag(program, `-${letter}`, spec);
        const tail = word.slice(index + 1);
        const takesTail = tail !== '' && (flag.type !== 'toggle' || tail.startsWith('='));
        assign(name, flag, takesTail ? tail.replace(/^=(?=.)/s, '') : undefined);
        if (takesTail) break;
      }
    } else {
      args.push(word);
    }
  }
  return { flags: flags as Flags<Spec>, args, rest: queue };
}

export function splitOnce(whole: string, separator: string): [string, string | undefined] {
  const at = whole.indexOf(separator);
  return at < 0 ? [whole, undefined] : [whole.slice(0, at), whole.slice(at + separator.length)];
}

function toBoolean(name: string, value: string): boolean {
  if (/^(true|t|1|false|f|0)$/i.test(value)) return /^[t1]/i.test(value);
  throw new KubedrillError('usage', `--${name} is true or false, not "${value}".`);
}

function toInteger(name: string, value: string): number {
  if (/^[+-]?\d{1,15}$/.test(value)) return Number(value);
  throw new KubedrillError('usage', `--${name} takes a whole number, not "${value}".`);
}

function unknownFlag(program: string, typed: string, spec: FlagSpec): KubedrillError {
  const offered = Object.entries(spec).filter(([, { isHidden }]) => !isHidden);
  const known = offered.map(([name, { short }]) => (short ? `-${short[0]}` : `--${name}`)).join(', ') || 'no flags';
  if (typed === '--help' || typed === '-h') return new KubedrillError('usage', `Here, ${program} takes ${known}.`);
  const match = nearest(
    typed.replace(/^-+/, ''),
    offered.map(([name]) => name),
  );
  const advice = match ? `Did you mean --${match}?` : `It takes ${known}.`;
  return new KubedrillError('usage', `${program} does not support ${typed} here. ${advice}`);
}
