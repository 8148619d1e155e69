export interface VocabularyPhrase {
  words: string[];
  isAmbiguous: boolean;
}

/** The most words in one phrase. */
export const longestPhrase = 5;

/**
 * Expands a vocabulary list. In "low, too small|tight, ~cut" a bar gives a choice of words, and a tilde marks a
 * phrase that often means something else.
 */
export function phrases(list: string): VocabularyPhrase[] {
  const found: VocabularyPhrase[] = [];
  for (const entry of list.trim().split(/,\s*/)) {
    const isAmbiguous = entry.startsWith('~');
    const slots = (isAmbiguous ? entry.slice(1) : entry).split(' ');
    for (const words of entry.includes('|') ? expand(slots) : [slots]) found.push({ words, isAmbiguous });
  }
  return found;
}

function expand([slot, ...later]: readonly string[]): string[][] {
  if (slot === undefined) return [[]];
  const endings = expand(later);
  return slot.split('|').flatMap((word) => endings.map((ending) => [word, ...ending]));
}
