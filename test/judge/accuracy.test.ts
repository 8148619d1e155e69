import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { noDiagnosis, readExamples, readLabelledSentences } from '../../scripts/judge/labelled-sentences.ts';
import { digestOf, readTrainingSet } from '../../scripts/judge/training-set.ts';
import { loadCatalog } from '../../src/catalog/catalog.ts';
import { packagePath } from '../../src/common/paths.ts';
import { createJudge } from '../../src/judge/judge.ts';
import { modelFile } from '../../src/judge/model.ts';
import { shop } from '../support/shop.ts';
import { measure } from './measure.ts';
import { ownDrills } from './own-drills.ts';

const { drills } = loadCatalog();
const judge = createJudge(shop, drills);
const examples = readExamples();
const withComponents = examples.filter((file) => file.some(({ victims }) => victims[0] !== null)).flat();
const unseen = readLabelledSentences(new URL('unseen.tsv', import.meta.url));

it('has answers for every drill, and for nothing else', () => {
  const expected = new Set(examples.flat().map(({ expected }) => expected));
  expect(expected).toEqual(new Set([...drills.map(({ id }) => id), ...noDiagnosis]));
});

it('has a model of the present examples, wordings and vocabulary, or needs "npm run train"', () => {
  const [comment] = readFileSync(packagePath(modelFile), 'utf8').split('\n', 1);
  expect(comment).toContain(digestOf(readTrainingSet()));
});

it('reads every title and wording as its own drill', () => {
  const misread = drills.flatMap(({ id, title, says }) =>
    [title, ...says].filter((wording) => judge(wording).causes.join() !== id),
  );
  expect(misread).toEqual([]);
});

describe.each([
  ['unseen.tsv', unseen],
  ['unseen-chat.tsv', readLabelledSentences(new URL('unseen-chat.tsv', import.meta.url))],
])('on %s, which it has not learnt from,', (_, samples) => {
  const figures = measure(judge, samples);

  it('reads at least 85% right at once', () => {
    expect(figures.right).toBeGreaterThanOrEqual(85);
  });

  it('reads or offers the right cause for at least 97%', () => {
    expect(figures.offered).toBeGreaterThanOrEqual(97);
  });

  it('reads at most 2% as another cause', () => {
    expect(figures.misread).toBeLessThanOrEqual(2);
  });

  it('accepts at most 5% of symptoms, guesses and chatter', () => {
    expect(figures.vagueAccepted).toBeLessThanOrEqual(5);
  });
});

describe.each([
  ['the examples', withComponents],
  ['unseen.tsv', unseen],
])('in %s', (_, samples) => {
  it('finds the component for at least 98%, and blames another for at most 0.5%', () => {
    const { victimRight, victimMisread } = measure(judge, samples);
    expect(victimRight).toBeGreaterThanOrEqual(98);
    expect(victimMisread).toBeLessThanOrEqual(0.5);
  });
});

it('reads at most 8% of causes that no drill has as a drill', () => {
  const samples = readLabelledSentences(new URL('unseen-unlisted.tsv', import.meta.url));
  expect(measure(judge, samples).vagueAccepted).toBeLessThanOrEqual(8);
});

it('is not misled by a second component, or by the words of another cause', () => {
  const figures = measure(judge, readLabelledSentences(new URL('unseen-tangled.tsv', import.meta.url)));
  expect(figures.misread).toBeLessThanOrEqual(2);
  expect(figures.victimRight).toBeGreaterThanOrEqual(95);
});

describe("with a team's own drills added", () => {
  const extended = createJudge(shop, [...drills, ...ownDrills]);

  it.each([
    ['answers to them', readLabelledSentences(new URL('own-drills.tsv', import.meta.url))],
    ['answers to the shipped drills', unseen],
  ])('reads %s', (_, samples) => {
    const { right, offered, misread } = measure(extended, samples);
    expect(right).toBeGreaterThanOrEqual(85);
    expect(offered).toBeGreaterThanOrEqual(97);
    expect(misread).toBeLessThanOrEqual(2);
  });
});
