import { type Model, predict, type Signals } from '../../src/judge/model.ts';

export interface TrainingExample {
  label: string;
  shown: Signals;
}

/** Training stops after this many passes, to prevent overfitting. */
const passes = 20;
const initialLearningRate = 0.1;
const minOccurrences = 2;

/** Softmax regression by stochastic gradient descent. The same examples always give the same model. */
export function fitModel(examples: readonly TrainingExample[]): Model {
  const labels = [...new Set(examples.map(({ label }) => label))].sort();
  const rows = new Map(commonSignals(examples).map((name, row) => [name, row]));
  const model = { labels, rows, weights: new Float32Array(rows.size * labels.length) };
  const random = seededRandom();
  for (let pass = 0; pass < passes; pass++) {
    const shuffled = examples.map((example) => ({ example, place: random() })).sort((a, b) => a.place - b.place);
    for (const { example } of shuffled) learn(model, example, initialLearningRate * (1 - pass / passes));
  }
  return model;
}

function learn(model: Model, { label, shown }: TrainingExample, rate: number): void {
  const { labels, rows, weights } = model;
  const errors = [...predict(model, shown)].map(([each, chance]) => chance - Number(each === label));
  for (const [name, strength] of shown) {
    const row = rows.get(name);
    if (row === undefined) continue;
    errors.forEach((error, at) => {
      const cell = row * labels.length + at;
      weights[cell] = (weights[cell] ?? 0) - rate * strength * error;
    });
  }
}

function commonSignals(examples: readonly TrainingExample[]): string[] {
  const counts = new Map<string, number>();
  for (const { shown } of examples) for (const name of shown.keys()) counts.set(name, (counts.get(name) ?? 0) + 1);
  return [...counts].filter(([, count]) => count >= minOccurrences).map(([name]) => name);
}

/** Lehmer's generator, since Math.random takes no seed. */
function seededRandom(): () => number {
  const modulus = 2 ** 31 - 1;
  let state = 1;
  return () => {
    state = (state * 48_271) % modulus;
    return state / modulus;
  };
}
