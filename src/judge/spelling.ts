import { distance } from 'fastest-levenshtein';

/** Returns the known word that a typed word is a typo of, if there is one. */
export type Speller = (typed: string) => string | undefined;

export function createSpeller(known: Iterable<string>): Speller {
  // People rarely get the first letter wrong, and relying on it keeps "paint" from becoming "taint".
  const byInitial = new Map<string, string[]>();
  for (const word of known) {
    const group = byInitial.get(word.charAt(0));
    if (group) group.push(word);
    else byInitial.set(word.charAt(0), [word]);
  }
  return (typed) => {
    if (typed.length < 3 || /\d/.test(typed)) return undefined;
    const candidates = (byInitial.get(typed.charAt(0)) ?? []).filter(
      (word) => Math.abs(word.length - typed.length) <= 2,
    );
    return (
      candidates.find((word) => swapsTwoLetters(typed, word)) ??
      candidates.find((word) => isOneTypo(typed, word)) ??
      candidates.find((word) => isTwoTypos(typed, word))
    );
  };
}

function swapsTwoLetters(typed: string, word: string): boolean {
  if (typed.length !== word.length) return false;
  const at = [...typed].findIndex((letter, index) => letter !== word[index]);
  return typed[at] === word[at + 1] && typed[at + 1] === word[at] && typed.slice(at + 2) === word.slice(at + 2);
}

/** Whether they differ by one edit. Short words do not count: a changed letter gives a real word ("state", "stale"). */
function isOneTypo(typed: string, word: string): boolean {
  const shortest = typed.length === word.length ? 7 : 6;
  return Math.max(typed.length, word.length) >= shortest && distance(typed, word) === 1;
}

function isTwoTypos(typed: string, word: string): boolean {
  return Math.min(typed.length, word.length) >= 9 && typed.startsWith(word.slice(0, 3)) && distance(typed, word) === 2;
}
