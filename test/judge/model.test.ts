import { expect, it } from 'vitest';
import { fitModel } from '../../scripts/judge/regression.ts';
import { predict } from '../../src/judge/model.ts';
import { formatModel, parseModel } from '../../src/judge/model-file.ts';

const shown = (text: string) => new Map(text.split(' ').map((word) => [word, 1]));
const lessons = Array.from({ length: 20 }, () => [
  { label: 'leak', shown: shown('memory grows') },
  { label: 'limit', shown: shown('memory low') },
  { label: 'tag', shown: shown('image wrong') },
]).flat();
const model = fitModel(lessons);

it('learns what tells causes apart, and is in two minds about what they share', () => {
  expect(predict(model, shown('memory grows unheard-of')).get('leak')).toBeGreaterThan(0.9);
  expect(predict(model, shown('memory')).get('leak')).toBeCloseTo(0.47, 1);
  expect(predict(model, shown('memory')).get('limit')).toBeCloseTo(0.47, 1);
});

it('comes out the same each time', () => {
  expect(fitModel(lessons)).toEqual(model);
});

it.each(['\n', '\r\n'])('keeps its chances in a file whose lines end in %j', (ending) => {
  const stored = parseModel(formatModel(model, 'a comment').replaceAll('\n', ending));
  for (const [label, chance] of predict(model, shown('memory wrong'))) {
    expect(predict(stored, shown('memory wrong')).get(label)).toBeCloseTo(chance, 1);
  }
});
