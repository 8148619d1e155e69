import type { Cause } from './cause.ts';
import type { Features } from './features.ts';
import type { Fit } from './ranking.ts';
import { usual } from './vocabulary/usual.ts';

/** The causes to ask about when a text reports a common symptom and nothing else; otherwise none. */
export type UsualCauses = (text: Features) => Cause[];

/** A catalog need not have every usual cause, and its nearest miss is no substitute. */
const minCoverage = 0.8;

export function createUsualCauses(rank: (sentence: string) => Fit[]): UsualCauses {
  const lists = usual.map(({ signs, beside, causes }) => ({
    signs,
    allowed: new Set([...signs, ...beside, 'failing']),
    causes: causes
      .flatMap((sentence) => rank(sentence).slice(0, 1))
      .filter(({ coverage }) => coverage >= minCoverage)
      .map(({ cause }) => cause),
  }));

  return (text) => {
    const said = [...text.values()].filter(({ kind }) => kind !== 'word' && kind !== 'component' && kind !== 'pair');
    const list = lists.find(
      ({ signs, allowed }) => signs.some((sign) => text.has(sign)) && said.every(({ name }) => allowed.has(name)),
    );
    const blamed = [...text.values()].filter(({ kind }) => kind === 'component');
    return [...new Set(list?.causes)].filter(({ victims }) => blamed.every(({ name }) => victims.includes(name)));
  };
}
