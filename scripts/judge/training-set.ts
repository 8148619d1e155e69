import { createHash } from 'node:crypto';
import { loadCatalog } from '../../src/catalog/catalog.ts';
import { clauses } from '../../src/judge/clauses.ts';
import { features } from '../../src/judge/features.ts';
import { createLexicon } from '../../src/judge/lexicon.ts';
import { noCause, signals, unlistedCause } from '../../src/judge/model.ts';
import { observationsOn } from '../../src/judge/vocabulary/observations.ts';
import { noDiagnosis, readExamples } from './labelled-sentences.ts';
import type { TrainingExample } from './regression.ts';

function modelLabel(label: string): string {
  if (label === 'unlisted') return unlistedCause;
  return noDiagnosis.includes(label) ? noCause : label;
}

/** The examples, the drills' own wordings and the vocabulary's bare observations, as the model is shown them. */
export function readTrainingSet(): TrainingExample[] {
  const { app, drills } = loadCatalog();
  const lexicon = createLexicon(app, drills.flatMap(({ title, says }) => [title, ...says]).join('\n'));
  const example = (label: string, text: string): TrainingExample => ({
    label: modelLabel(label),
    shown: signals(text, features(clauses(lexicon(text)))),
  });
  return [
    ...readExamples().flatMap((file) => file.map(({ expected, text }) => example(expected, text))),
    ...drills.flatMap(({ id, title, says }) => [title, ...says].map((text) => example(id, text))),
    ...observationsOn(app).map((text) => example(noCause, text)),
  ];
}

/** Changes with the examples, the drills' wordings and the vocabulary, so it shows when a model is out of date. */
export function digestOf(examples: readonly TrainingExample[]): string {
  const hash = createHash('sha256');
  for (const { label, shown } of examples) hash.update(JSON.stringify([label, ...shown]));
  return hash.digest('hex').slice(0, 16);
}
