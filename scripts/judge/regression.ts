import { type Model, predict, type Signals } from '../../src/judge/model.ts';

export interface Lesson {
  label: string;
  shown: Signals;
}

/** Stopping this early is what keeps the model from learning its lessons by heart. */
const passes = 20;
const firstRate = 0.1;
const minSightings = 2;

/** Softmax regression by stochastic gradient descent. The same lessons always give the same model. */
export function fitModel(lessons: readonly Lesson[]): Model {
  const labels = [...new Set(lessons.map(({ label }) => label))].sort();
  const rows = new Map(commonSignals(lessons).map((name, row) => [name, row]));
  const model = { labels, rows, weights: new Float32Array(rows.size * labels.length) };
  const random = seededRandom();
  for (let pass = 0; pass < passes; pass++) {
    const shuffled = lessons.map((lesson) => ({ lesson, place: random() })).sort((a, b) => a.place - b.place);
    for (const { lesson } of shuffled) learn(model, lesson, firstRate * (1 - pass / passes));
  }
  return model;
}

function learn(model: Model, { label, shown }: Lesson, rate: number): void {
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

function commonSignals(lessons: readonly Lesson[]): string[] {
  const lastPlayed = new Map<string, number>();
  for (const { shown } of lessons)
    for (const name of shown.keys()) lastPlayed.set(name, (lastPlayed.get(name) ?? 0) + 1);
  return [...lastPlayed].filter(([, count]) => count >= minSightings).map(([name]) => name);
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
