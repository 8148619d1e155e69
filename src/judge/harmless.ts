import { type App, type HarmlessChange, NODE_POOL_CAUSE, type Noise } from '../app/app.ts';
import type { Cause } from './cause.ts';
import { normalized } from './exact-names.ts';
import { plainText } from './words.ts';

/** How a clause shows that it is about one harmless change: it has all these phrases, and no other number than theirs. */
type Sign = string[];

const clauseEnd = /[,;()\n]|[.:](?=\s|$)|\s--?\s|\b(?:but|so|because|and)\b/i;

const spaced = (text: string): string => ` ${normalized(text)} `;
const wordsOf = (text: string): string[] => normalized(text).split(' ');
const numbersIn = (text: string): string[] => text.match(/\b\d+/g) ?? [];

/**
 * Returns a function that removes the clauses about one of the app's harmless changes. It returns undefined if the
 * text has none. What a drill says or does is never taken for harmless.
 */
export function createHarmlessFilter(app: App, causes: readonly Cause[]): (text: string) => string | undefined {
  const wordings = causes.flatMap(({ title, says, inject = [] }) => [title, ...says, ...inject]).map(spaced);
  const { changes = [], edits = [] } = app.noise ?? {};
  const signs = [
    [NODE_POOL_CAUSE],
    ...changes.flatMap(signsOfChange),
    ...edits.map(app.isBuiltIn ? signOfEdit : signOfOwnEdit),
  ]
    .map((sign) => sign.map(spaced))
    .filter((sign) => sign.length > 0 && !wordings.some((wording) => sign.every((phrase) => wording.includes(phrase))));

  function isHarmless(clause: string): boolean {
    const words = spaced(clause.replace(/(?<=\d)s\b/g, ''));
    return signs.some((sign) => {
      if (!sign.every((phrase) => words.includes(phrase))) return false;
      // "From 3 to 50000" is not about the harmless 3.
      const values = numbersIn(sign.join(''));
      return values.length === 0 || numbersIn(words).every((number) => values.includes(number));
    });
  }

  return (text) => {
    const clauses = plainText(text).split(clauseEnd);
    const others = clauses.filter((clause) => !isHarmless(clause));
    return others.length < clauses.length ? others.join(', ') : undefined;
  };
}

function signsOfChange({ cause, env, annotations, container, pod }: HarmlessChange): Sign[] {
  const settings = Object.entries({ ...env, ...annotations }).flatMap(([name, value]) => [[name], [name, value]]);
  return [[cause], ...settings, ...signsOfFields(container), ...signsOfFields(pod)];
}

/** A field's value, with any word of its name but the unit: "grace" and "12". */
function signsOfFields(fields: object): Sign[] {
  return Object.entries(fields).flatMap(([name, value]) => {
    if (typeof value === 'object' && value !== null) return signsOfFields(value);
    return [name, ...name.split(/(?=[A-Z])/).slice(0, -1)].map((word) => [word, String(value)]);
  });
}

/** The words that an edit's description shares with its command: the object, and what was put into it. */
function signOfEdit({ cause, run }: Noise['edits'][number]): Sign {
  const inCommand = new Set(wordsOf(run));
  return wordsOf(cause).filter((word) => inCommand.has(word));
}

/** A team's edit may share only the object's name with its command, and a right answer can name that object too. */
function signOfOwnEdit(edit: Noise['edits'][number]): Sign {
  return [...signOfEdit(edit), ...wordsOf(edit.cause).slice(-1)];
}
