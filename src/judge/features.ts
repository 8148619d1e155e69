import type { Clause } from './clauses.ts';
import { type Concept, type ConceptKind, isSuspect } from './dictionary.ts';

export interface Feature {
  name: string;
  /** A concept's kind, `pair` for two concepts said together, or `ruledOut` for a concept set aside. */
  kind: ConceptKind | 'pair' | 'ruledOut';
  /** 1, or less when it rests on a word that often means something else. */
  certainty: number;
  weight: number;
}

/** What a text says, without its word order, by name. */
export type Features = ReadonlyMap<string, Feature>;

const weights: Record<Feature['kind'], number> = {
  term: 1.5,
  fault: 1.5,
  thing: 1,
  state: 0.8,
  ruledOut: 0.5,
  pair: 0.45,
  symptom: 0.45,
  word: 0.45,
  component: 0.3,
};
const effectDiscount = 0.7;
const ambiguousCertainty = 0.5;
/** Concepts this close in a clause are taken to be about each other. */
const pairReach = 2;

/** Put before the name of a concept that is set aside. */
export const ruledOutMark = '!';

/** Put between the names of a pair. */
export const pairMark = '+';

export function features(clauses: readonly Clause[]): Features {
  const found = new Map<string, Feature>();
  for (const { claimed, ruledOut, isEffect } of clauses) {
    const add = (name: string, kind: Feature['kind'], isAmbiguous?: boolean): void => {
      const certainty = isAmbiguous ? ambiguousCertainty : 1;
      const weight = weights[kind] * certainty * (isEffect ? effectDiscount : 1);
      if (weight > (found.get(name)?.weight ?? 0)) found.set(name, { name, kind, certainty, weight });
    };
    for (const { name, kind, isAmbiguous } of claimed) add(name, kind, isAmbiguous);
    for (const [a, b] of pairs(claimed))
      add(
        a.name < b.name ? a.name + pairMark + b.name : b.name + pairMark + a.name,
        'pair',
        a.isAmbiguous || b.isAmbiguous,
      );
    for (const { name, kind, isAmbiguous } of ruledOut)
      if (kind !== 'word') add(ruledOutMark + name, 'ruledOut', isAmbiguous);
  }
  return found;
}

export function suspects(text: Features): Feature[] {
  return [...text.values()].filter(isSuspect);
}

function pairs(concepts: readonly Concept[]): [Concept, Concept][] {
  const known = concepts
    .filter(({ kind }) => kind !== 'word' && kind !== 'component')
    .filter(({ name }, index, all) => name !== all[index - 1]?.name);
  const found: [Concept, Concept][] = [];
  for (const [index, concept] of known.entries()) {
    for (const other of known.slice(index + 1, index + 1 + pairReach)) {
      if (other.name !== concept.name) found.push([concept, other]);
    }
  }
  return found;
}
