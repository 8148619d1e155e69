import { readFileSync } from 'node:fs';
import type { App } from '../app/app.ts';
import { packagePath } from '../common/paths.ts';
import type { Cause, Reading } from './cause.ts';
import { type Clause, clauses } from './clauses.ts';
import { decide } from './decision.ts';
import { createExactNameReader, normalized } from './exact-names.ts';
import { createExplanationTest } from './explanation.ts';
import { type Features, features } from './features.ts';
import { createLexicon } from './lexicon.ts';
import { modelFile, predict, signals } from './model.ts';
import { parseModel } from './model-file.ts';
import { type CauseMatch, createRanker } from './ranking.ts';
import { shortlist } from './shortlist.ts';
import { createUsualCauses } from './usual-causes.ts';
import { blamedComponent } from './victim.ts';
import { observationsOn } from './vocabulary/observations.ts';
import { plainText } from './words.ts';

export type { Cause, Reading };

/** Reads diagnoses against a list of causes. It is never told the running drill, so its questions reveal nothing. */
export function createJudge(app: App, causes: readonly Cause[]): (text: string) => Reading {
  const readName = createExactNameReader(app, causes);
  const lexicon = createLexicon(app, causes.flatMap(({ title, says }) => [title, ...says]).join('\n'));
  const wordings = new Set(causes.flatMap(({ says }) => says.map(normalized)));
  const read = (sentence: string): Features => features(clauses(lexicon(sentence)));
  const model = parseModel(readFileSync(packagePath(modelFile), 'utf8'));
  const rank = createRanker(causes, read);
  const explains = createExplanationTest(observationsOn(app).map(read));
  const usualCauses = createUsualCauses((sentence) => rank(read(sentence)));

  function causesOf(text: string, said: readonly Clause[]): CauseMatch[] {
    const found = features(said);
    // A component's name alone answers "which component?", and says nothing of the cause.
    if ([...found.values()].every(({ kind }) => kind === 'component')) return [];
    const ranked = rank(found);
    const byWordings = shortlist(said, ranked, { rank, explains, usualCauses });
    // An exact wording from a drill is accepted without asking the model.
    if (byWordings.fits.length === 1 && wordings.has(normalized(plainText(text)))) return byWordings.fits;
    return decide(byWordings, ranked, predict(model, signals(text, found)));
  }

  return (text) => {
    const named = readName(text);
    if (named?.victim) return named;
    const said = clauses(lexicon(text));
    const fits = named
      ? rank(features(said)).filter(({ cause }) => named.causes.includes(cause.id))
      : causesOf(text, said);
    return { causes: fits.map(({ cause }) => cause.id), victim: blamedComponent(app, said, fits) };
  };
}
