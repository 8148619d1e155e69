import { englishWords, foreignNegations, foreignWords } from './vocabulary/languages.ts';
import { otherScripts, plainText } from './words.ts';

/** Whether a text is written in another language than English. It may still have English terms in it. */
export function isForeign(text: string): boolean {
  const plain = plainText(text).toLowerCase();
  if ((plain.match(otherScripts)?.join('').length ?? 0) > 1) return true;
  // Only words that stand alone: a pod's name or a path can hold any letters.
  const words = plain.split(/[\s,.!?']+/);
  const count = (list: ReadonlySet<string>): number => words.filter((word) => list.has(word)).length;
  return count(foreignWords) > count(englishWords);
}

/** The judge cannot tell what a negation in another language refers to. */
export function hasForeignNegation(text: string): boolean {
  return foreignNegations.test(plainText(text).normalize('NFC').toLowerCase());
}
