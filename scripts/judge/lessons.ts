import { createHash } from 'node:crypto';
import { loadCatalog } from '../../src/catalog/catalog.ts';
import { clauses } from '../../src/judge/clauses.ts';
import { features } from '../../src/judge/features.ts';
import { createLexicon } from '../../src/judge/lexicon.ts';
import { noCause, signals } from '../../src/judge/model.ts';
import { observationsOn } from '../../src/judge/vocabulary/observations.ts';
import type { Lesson } from './regression.ts';
import { noDiagnosis, readExamples } from './samples.ts';

/** The examples, the drills' own wordings and the vocabulary's bare observations, as the model is shown them. */
export function readLessons(): Lesson[] {
  const { app, drills } = loadCatalog();
  const lexicon = createLexicon(app, drills.flatMap(({ title, says }) => [title, ...says]).join('\n'));
  const lesson = (label: string, text: string): Lesson => ({
    label: noDiagnosis.includes(label) ? noCause : label,
    shown: signals(text, features(clauses(lexicon(text)))),
  });
  return [
    ...readExamples().flatMap((file) => file.map(({ expected, text }) => lesson(expected, text))),
    ...drills.flatMap(({ id, title, says }) => [title, ...says].map((text) => lesson(id, text))),
    ...observationsOn(app).map((text) => lesson(noCause, text)),
  ];
}

/** Changes with the examples, the drills' wordings and the vocabulary, so it shows when a model is out of date. */
export function digestOf(lessons: readonly Lesson[]): string {
  const hash = createHash('sha256');
  for (const { label, shown } of lessons) hash.update(JSON.stringify([label, ...shown]));
  return hash.digest('hex').slice(0, 16);
}
