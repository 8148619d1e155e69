import type { App } from '../app/app.ts';
import type { Cause } from './cause.ts';
import { componentPhrases } from './components.ts';
import { type Concept, createDictionary, type Sense } from './dictionary.ts';
import { longestPhrase } from './phrases.ts';
import { createSpeller } from './spelling.ts';
import { stem } from './stem.ts';
import { termsIn } from './terms.ts';
import { fillers } from './vocabulary/grammar.ts';
import { createWordSplitter, punctuation } from './words.ts';

/** What each word or phrase of a text means, in order. */
export type Lexicon = (text: string) => Sense[];

/** Words outside the vocabulary are compared by their first letters: "corrupt", "corrupted", "corruption". */
const rootLength = 6;
/** The vocabulary lacks most inflections, so a long stem is corrected by itself: "segfauulting". */
const longStem = 7;
const camelCaseBoundary = /(?<=[a-z])(?=[A-Z])/;

export function wordingsOf(causes: readonly Cause[]): string {
  return causes.flatMap(({ title, says }) => [title, ...says]).join('\n');
}

/** Builds a lexicon from the vocabulary and the drills' `wordings`. Their words are never corrected as typos. */
export function createLexicon(app: App, wordings: string): Lexicon {
  const terms = termsIn(wordings);
  const { senses, stems, openers } = createDictionary(componentPhrases(app), terms.words);
  const words = createWordSplitter(app, terms);
  for (const word of new Set(wordings.match(/\p{L}+/gu))) {
    if (!camelCaseBoundary.test(word)) stems.set(word.toLowerCase(), stem(word.toLowerCase()));
  }
  const knownStems = new Set(stems.values());
  const correct = createSpeller(stems.keys());

  function stemsOf(typed: string): string[] {
    const word = typed.toLowerCase();
    if (fillers.has(word)) return [];
    const stemmed = stems.get(word) ?? stem(word);
    if (knownStems.has(stemmed)) return [stemmed];
    const corrected = correct(word) ?? (stemmed.length >= longStem ? correct(stemmed) : undefined);
    if (corrected) return stemsOf(corrected);
    return camelCaseBoundary.test(typed) ? typed.split(camelCaseBoundary).flatMap(stemsOf) : [stemmed];
  }

  function senseOf(phrase: readonly string[]): Sense {
    const key = phrase.join(' ');
    const sense = senses.get(key) ?? senseOfUnknown(key);
    if (phrase.length === 1 || sense.concepts.length === 0) return sense;
    // A phrase keeps a trace of the things in it: a "pull secret" has to do with pulling, and with secrets.
    const traces = phrase
      .flatMap((word) => senses.get(word)?.concepts ?? [])
      .filter(
        ({ name, kind, isAmbiguous }) =>
          kind === 'thing' && !isAmbiguous && !sense.concepts.some((own) => own.name === name),
      )
      .map((concept): Concept => ({ ...concept, isAmbiguous: true }));
    return { ...sense, concepts: [...sense.concepts, ...traces] };
  }

  return (text) => {
    const rest: string[] = [];
    for (const word of words(text)) rest.push(...stemsOf(word));
    const found: Sense[] = [];
    while (rest.length > 0) {
      let length = openers.has(rest[0] ?? '') ? Math.min(longestPhrase, rest.length) : 1;
      while (length > 1 && !senses.has(rest.slice(0, length).join(' '))) length--;
      found.push(senseOf(rest.splice(0, length)));
    }
    return found;
  };
}

function senseOfUnknown(word: string): Sense {
  if (word === punctuation) return { concepts: [], grammar: 'pause' };
  if (/^\d+$/.test(word)) return { concepts: [] };
  return { concepts: [{ name: `"${word.slice(0, rootLength)}"`, kind: 'word' }] };
}
