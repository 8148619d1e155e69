import type { App } from '../app/app.ts';
import type { Cause } from './cause.ts';
import { normalized } from './exact-names.ts';
import { plainText } from './words.ts';

const clauseEnd = /[,;()\n]|[.:](?=\s|$)|\s--?\s|\b(?:but|so|because|and)\b/i;

/**
 * Returns a function that removes the clauses about one of the app's harmless changes: those with its change-cause, or
 * with a variable or an annotation that no drill names. It returns undefined if the text has none.
 */
export function createHarmlessFilter(app: App, causes: readonly Cause[]): (text: string) => string | undefined {
  const spaced = (text: string): string => ` ${normalized(text)} `;
  const wordings = spaced(causes.flatMap(({ title, says }) => [title, ...says]).join(' '));
  const names = (app.noise?.changes ?? [])
    .flatMap(({ cause, env, annotations }) => [cause, ...Object.keys(env), ...Object.keys(annotations)])
    .map(spaced)
    .filter((name) => !wordings.includes(name));

  return (text) => {
    const clauses = plainText(text).split(clauseEnd);
    const others = clauses.filter((clause) => {
      const words = spaced(clause);
      return !names.some((name) => words.includes(name));
    });
    return others.length < clauses.length ? others.join(', ') : undefined;
  };
}
