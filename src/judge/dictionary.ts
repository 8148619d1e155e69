import { phrases } from './phrases.ts';
import { stem } from './stem.ts';
import { faults } from './vocabulary/faults.ts';
import { grammar, stopWords } from './vocabulary/grammar.ts';
import { denials, states } from './vocabulary/states.ts';
import { symptoms } from './vocabulary/symptoms.ts';
import { things } from './vocabulary/things.ts';

/** A `term` is a name that a drill's author marked, and a `word` is anything else outside the vocabulary. */
export type ConceptKind = 'term' | 'thing' | 'fault' | 'state' | 'symptom' | 'component' | 'word';

export interface Concept {
  name: string;
  kind: ConceptKind;
  /** Set when the word that gave it often means something else, as "host" does. */
  isAmbiguous?: boolean;
}

/** Whether a concept names something that can be blamed. */
export function isSuspect({ kind }: { kind: string }): boolean {
  return kind === 'term' || kind === 'thing' || kind === 'fault';
}

/** What a word or phrase means. A stop word means nothing. */
export interface Sense {
  concepts: Concept[];
  /** What it means after a "not". */
  denial?: Concept;
  grammar?: keyof typeof grammar;
}

export interface Dictionary {
  /** By the stems of a phrase, joined with spaces. */
  senses: Map<string, Sense>;
  /** The stem of every word as the vocabulary spells it. */
  stems: Map<string, string>;
  /** The first stem of every phrase of several words. */
  openers: Set<string>;
}

/** Builds an index from each phrase to its concepts. The vocabulary lists the phrases of each concept. */
export function createDictionary(components: Record<string, string>, terms: readonly string[]): Dictionary {
  const tables = { thing: things, fault: faults, state: states, symptom: symptoms, component: components };
  const dictionary: Dictionary = { senses: new Map(), stems: new Map(), openers: new Set() };
  const concepts = new Map<string, Concept>();

  for (const [kind, table] of entries(tables)) {
    for (const [name, list] of Object.entries(table)) {
      concepts.set(name, { name, kind });
      for (const { words, isAmbiguous } of phrases(list)) {
        const sense = senseOf(words, dictionary);
        if (!sense.concepts.some((known) => known.name === name)) sense.concepts.push({ name, kind, isAmbiguous });
      }
    }
  }
  for (const [name, list] of entries(denials)) {
    for (const { words } of phrases(list)) senseOf(words, dictionary).denial = concepts.get(name);
  }
  for (const [role, list] of entries(grammar)) {
    for (const { words } of phrases(list)) senseOf(words, dictionary).grammar = role;
  }
  for (const term of new Set(terms)) senseOf([term], dictionary).concepts.push({ name: `\`${term}\``, kind: 'term' });
  for (const word of stopWords) senseOf([word], dictionary);
  return dictionary;
}

/** The entry for a phrase, made on first use. */
function senseOf(words: readonly string[], { senses, stems, openers }: Dictionary): Sense {
  const stemOf = (word: string): string => {
    const stemmed = stems.get(word) ?? stem(word);
    stems.set(word, stemmed);
    return stemmed;
  };
  const key = words.map(stemOf).join(' ');
  // "image pull secret" is also typed "imagePullSecret", and both are one entry.
  const joined = words.length > 1 ? stemOf(words.join('')) : key;
  const sense = senses.get(key) ?? senses.get(joined) ?? { concepts: [] };
  if (words.length > 1) openers.add(key.slice(0, key.indexOf(' ')));
  senses.set(key, sense).set(joined, sense);
  return sense;
}

function entries<Key extends string, Value>(table: Record<Key, Value>): [Key, Value][] {
  return Object.entries(table) as [Key, Value][];
}
