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
  const joined = (words: string): string => words.replaceAll(' ', '');
  return valuesOf(fact).every((value) => joined(wordsOf(typed)).includes(joined(value)));
}

/**
 * Whether the player's output holds a fact that a pattern finds in `text`, in any format.
 * With `byRow`, the fact must be on one line with its row's first cell, because every row has the same few values.
 */
export function isPrinted(pattern: string, text: string, observation: Observation, byRow = false): boolean {
  const places = (byRow ? observation.output.split('\n') : [observation.output]).map(wordsOf);
  return [...text.matchAll(new RegExp(pattern, 'gm'))].some(({ 0: fact, index }) => {
    const [name = ''] = text.slice(text.lastIndexOf('\n', index) + 1).split(/\s/, 1);
    const wanted = [...valuesOf(fact), ...(byRow ? [wordsOf(name)] : [])];
    return !isTyped(fact, observation) && places.some((place) => wanted.every((words) => place.includes(words)));
  });
}

/** Whether the output has any word that the player did not type. */
export function printsAnything({ output, typed }: Observation): boolean {
  const own = wordsOf(typed).replaceAll(' ', '');
  return (output.match(/\p{L}[\p{L}\d]*|\d+\p{L}+/gu) ?? []).some((word) => !own.includes(word));
}
