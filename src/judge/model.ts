import type { Features } from './features.ts';
import type { CauseMatch } from './ranking.ts';
import { stem } from './stem.ts';
import { otherScripts, plainText } from './words.ts';

/** Where the model of the shipped drills is kept, in the package. */
export const modelFile = 'drills/judge-model.tsv';

/** The label of a symptom, a list of guesses or chatter. */
export const noCause = '(none)';

/** The label of a cause that no shipped drill has. */
export const unlistedCause = '(unlisted)';

/** What the model is shown of a text: how strongly each signal is present. */
export type Signals = ReadonlyMap<string, number>;

/** A linear classifier: a row for each signal, with a weight for each label. */
export interface Model {
  labels: readonly string[];
  rows: ReadonlyMap<string, number>;
  weights: Float32Array;
}

/** The probability of each drill's id, of `noCause` and of `unlistedCause`. */
export type Probabilities = ReadonlyMap<string, number>;

const wordStrength = 0.6;
/** Pairs are the model's only sign of what is said of what, so they count for more than in the ranking. */
const pairBoost = 1.8;
const wordBreak = /(?<=[a-z])(?=[A-Z])/g;

/** The model's input: the concepts, and also the typed words, because the vocabulary drops or merges some. */
export function signals(text: string, features: Features): Signals {
  const found = new Map([['always', 1]]);
  for (const { name, kind, weight } of features.values()) {
    if (kind !== 'word') found.set(`=${name}`, kind === 'pair' ? pairBoost * weight : weight);
  }
  const spelt = plainText(text)
    .replace(otherScripts, ' ')
    .replace(wordBreak, ' ')
    .toLowerCase()
    .replace(/n't\b/g, ' not');
  for (const word of spelt.match(/\p{L}+|\d+|\?/gu) ?? []) found.set(`"${stem(word)}`, wordStrength);
  return found;
}

export function predict({ labels, rows, weights }: Model, shown: Signals): Probabilities {
  const scores = labels.map(() => 0);
  for (const [name, strength] of shown) {
    const row = rows.get(name);
    if (row === undefined) continue;
    for (let label = 0; label < labels.length; label++)
      scores[label] = (scores[label] ?? 0) + strength * (weights[row * labels.length + label] ?? 0);
  }
  const highest = Math.max(...scores);
  const odds = scores.map((score) => Math.exp(score - highest));
  const total = odds.reduce((sum, each) => sum + each, 0);
  return new Map(labels.map((label, at) => [label, (odds[at] ?? 0) / total]));
}

/**
 * The probabilities of a team's causes, from those of the shipped drills that they are based on. Causes with the same
 * basis share its probability, by how well the text fits the wordings of each.
 */
export function forCauses(predicted: Probabilities, ranked: readonly CauseMatch[]): Probabilities {
  const labelOf = ({ cause }: CauseMatch): string => cause.basedOn ?? '';
  const weightOf = ({ score }: CauseMatch): number => Math.max(score, 0.01) ** 2;
  const shares = ranked.flatMap((fit): [string, number][] => {
    const probability = predicted.get(labelOf(fit));
    const total = ranked.reduce((sum, other) => sum + (labelOf(other) === labelOf(fit) ? weightOf(other) : 0), 0);
    return probability === undefined ? [] : [[fit.cause.id, (probability * weightOf(fit)) / total]];
  });
  return new Map([[unlistedCause, predicted.get(unlistedCause) ?? 0], ...shares]);
}
