import type { Kind } from '../../cluster/kinds.ts';
import { findKind } from '../../kubectl/resource-names.ts';
import type { Observation } from './view.ts';

/** The words and numbers of a text, without the layout and the quoting that differ between formats. */
function wordsOf(text: string): string {
  // `events` prints Pod/NAME, and `get events` prints pod/NAME.
  const words = text.replace(/\b[A-Z]\w+\//g, (kind) => kind.toLowerCase()).match(/[\p{L}\d]+/gu);
  return words ? ` ${words.join(' ')} ` : '';
}

/** The values in a fact, without the labels that `describe` puts before them: `Exit Code:  137` gives `137`. */
function valuesOf(fact: string): string[] {
  const values = fact.split('\n').map((line) => wordsOf(line.replace(/^\s*[A-Za-z][\w ]{0,30}:(\s+|$)/, '')));
  return values.some(Boolean) ? values.filter(Boolean) : [wordsOf(fact)];
}

/** Whether the player could have produced these words just by typing them, as in a template or a wrong name. */
export function isTyped(fact: string, { typed }: Observation): boolean {
  const joined = (words: string): string => words.replaceAll(' ', '').toLowerCase();
  return valuesOf(fact).every((value) => joined(wordsOf(typed)).includes(joined(value)));
}

/** The rows of a table that are about one object. A table of several kinds names it as `kind/name`. */
function rowsAbout(kind: Kind, name: string, table: string): string[] {
  const isName = (cell: string): boolean =>
    cell === name || (cell.endsWith(`/${name}`) && findKind(cell.slice(0, cell.indexOf('/'))) === kind);
  return table.split('\n').filter((row) => row.split(/\s+/).some(isName));
}

/**
 * Whether the player's output holds a fact that a pattern finds in `text`, in any format. If both are tables of
 * `rowKind`, the fact must be in the row of the same object, because every row has the same few values.
 */
export function isPrinted(pattern: string, text: string, observation: Observation, rowKind?: Kind): boolean {
  return [...text.matchAll(new RegExp(pattern, 'gm'))].some(({ 0: fact, index }) => {
    const [name = ''] = text.slice(text.lastIndexOf('\n', index) + 1).split(/\s/, 1);
    const places = (rowKind ? rowsAbout(rowKind, name, observation.output) : [observation.output]).map(wordsOf);
    const values = valuesOf(fact);
    return !isTyped(fact, observation) && places.some((place) => values.every((value) => place.includes(value)));
  });
}

/** Whether the output has any word that the player did not type. */
export function printsAnything({ output, typed }: Observation): boolean {
  const own = wordsOf(typed).replaceAll(' ', '');
  return (output.match(/\p{L}[\p{L}\d]*|\d+\p{L}+/gu) ?? []).some((word) => !own.includes(word));
}
