import { expect, it } from 'vitest';
import { componentPhrases } from '../../src/judge/components.ts';
import { longestPhrase, phrases } from '../../src/judge/phrases.ts';
import { faults } from '../../src/judge/vocabulary/faults.ts';
import { fillers, grammar } from '../../src/judge/vocabulary/grammar.ts';
import { denials, states } from '../../src/judge/vocabulary/states.ts';
import { symptoms } from '../../src/judge/vocabulary/symptoms.ts';
import { things } from '../../src/judge/vocabulary/things.ts';
import { shop } from '../support/shop.ts';

const tables = [things, faults, states, symptoms, componentPhrases(shop)];
const concepts = tables.flatMap((table) => Object.keys(table));

it('expands choices and marks loose phrases', () => {
  expect(phrases('too low|small,\n    ~cut')).toEqual([
    { words: ['too', 'low'], isAmbiguous: false },
    { words: ['too', 'small'], isAmbiguous: false },
    { words: ['cut'], isAmbiguous: true },
  ]);
});

it('gives each concept a name of its own', () => {
  expect(concepts.filter((name, index) => concepts.indexOf(name) !== index)).toEqual([]);
});

it('turns every denial into a concept', () => {
  expect(Object.keys(denials).filter((name) => !concepts.includes(name))).toEqual([]);
});

it('holds no phrase that could never be matched', () => {
  const unmatchable = [...tables, denials, grammar]
    .flatMap((table) => Object.values(table).flatMap(phrases))
    .filter(
      ({ words }) =>
        words.length > longestPhrase || words.some((word) => fillers.has(word) || !/^[a-z\d/]+$/.test(word)),
    );
  expect(unmatchable).toEqual([]);
});
