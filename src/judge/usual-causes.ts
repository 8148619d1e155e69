import type { Cause } from './cause.ts';
import type { Features } from './features.ts';
import type { CauseMatch } from './ranking.ts';
import { usual } from './vocabulary/usual.ts';

/** The causes to ask about when a text reports a common symptom and nothing else; otherwise none. */
export type UsualCauses = (text: Features) => Cause[];

/** A catalog may lack a usual cause. A drill that matches less than this is not offered in its place. */
const minCoverage = 0.8;

export function createUsualCauses(rank: (sentence: string) => CauseMatch[]): UsualCauses {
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
