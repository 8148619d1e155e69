import { readFileSync } from 'node:fs';
import type { App } from '../app/app.ts';
import { packagePath } from '../common/paths.ts';
import type { Cause, Reading, Remark } from './cause.ts';
import { type Clause, clauses } from './clauses.ts';
import { decide, isUnlisted, withLookAlikes } from './decision.ts';
import { createExactNameReader, normalized } from './exact-names.ts';
import { createExplanationTest } from './explanation.ts';
import { type Features, features } from './features.ts';
import { createHarmlessFilter } from './harmless.ts';
import { hasForeignNegation, isForeign } from './language.ts';
import { createLexicon } from './lexicon.ts';
import { modelFile, predict, signals } from './model.ts';
import { parseModel } from './model-file.ts';
import { createPasteReader } from './pasted.ts';
import type { PrintedOutput } from './printed-output.ts';
import { type CauseMatch, createRanker } from './ranking.ts';
import { shortlist } from './shortlist.ts';
import { createUsualCauses } from './usual-causes.ts';
import { blamedComponent } from './victim.ts';
import { observationsOn } from './vocabulary/observations.ts';
import { plainText } from './words.ts';

export type { Cause, Reading };

/** `printed` is what the round has shown the players, so it tells the judge nothing that they do not know. */
export type Judge = (text: string, printed?: PrintedOutput) => Reading;

/** The causes that a text fits, before it is checked who wrote the text and in which language. */
interface Match {
  said: Clause[];
  fits: CauseMatch[];
  ranked: CauseMatch[];
  isUnlisted: boolean;
}

/** Reads diagnoses against a list of causes. It is never told the running drill, so its questions reveal nothing. */
export function createJudge(app: App, causes: readonly Cause[]): Judge {
  const readName = createExactNameReader(app, causes);
  const lexicon = createLexicon(app, causes.flatMap(({ title, says }) => [title, ...says]).join('\n'));
  const wordings = new Set(causes.flatMap(({ says }) => says.map(normalized)));
  const read = (sentence: string): Features => features(clauses(lexicon(sentence)));
  const model = parseModel(readFileSync(packagePath(modelFile), 'utf8'));
  const rank = createRanker(causes, read);
  const explains = createExplanationTest(observationsOn(app).map(read));
  const usualCauses = createUsualCauses((sentence) => rank(read(sentence)));
  const wordsBesidePaste = createPasteReader(app, causes, lexicon);
  const withoutHarmless = createHarmlessFilter(app, causes);

  function match(text: string, named?: Reading): Match {
    const senses = lexicon(text);
    const said = clauses(senses);
    const found = features(said);
    const ranked = rank(found);
    const matched = (fits: CauseMatch[]): Match => ({ said, fits, ranked, isUnlisted: false });
    if (named) return matched(ranked.filter(({ cause }) => named.causes.includes(cause.id)));
    // A component's name alone answers "which component?", and says nothing of the cause.
    if ([...found.values()].every(({ kind }) => kind === 'component')) return matched([]);
    const byWordings = shortlist(said, ranked, { rank, explains, usualCauses });
    // An exact wording from a drill is accepted without asking the model.
    if (byWordings.fits.length === 1 && wordings.has(normalized(plainText(text)))) return matched(byWordings.fits);
    const probabilities = predict(model, signals(text, found));
    const fits = decide(byWordings, ranked, probabilities);
    // One word states no cause, and may be the answer to "which component?".
    const isStatement = senses.filter(({ concepts }) => concepts.length > 0).length > 1;
    return { said, fits, ranked, isUnlisted: isStatement && isUnlisted(fits, probabilities) };
  }

  function reading(fits: readonly CauseMatch[], said: readonly Clause[], remark?: Remark): Reading {
    // Beside a remark, a component must not pass for the answer to an earlier "which component?".
    const victim = remark && fits.length === 0 ? null : blamedComponent(app, said, fits);
    return { causes: fits.map(({ cause }) => cause.id), victim, ...(remark && { remark }) };
  }

  return (text, printed) => {
    const named = readName(text);
    if (named?.victim) return named;
    const { said, fits, ranked, isUnlisted } = match(text, named);
    if (named) return reading(fits, said);
    const question = withLookAlikes(fits, ranked);

    const beside = wordsBesidePaste(text, printed);
    if (beside !== undefined) {
      // In order of likelihood, pasting a line and picking the first answer would win.
      const byTitle = question.sort((a, b) => a.cause.title.localeCompare(b.cause.title, 'en'));
      return reading(byTitle, clauses(lexicon(beside)), 'pasted');
    }
    if (isForeign(text)) {
      if (fits.length === 1 && !hasForeignNegation(text)) return reading(fits, said);
      return reading(question, said, 'not-english');
    }
    // A harmless change may be named beside the cause, but the rest of the text must then name the cause by itself.
    const others = withoutHarmless(text);
    if (others !== undefined) {
      const alone = match(others).fits;
      if (alone.length === 1) return reading(alone, said);
      return reading(question, said, alone.some(({ cause }) => cause === fits[0]?.cause) ? undefined : 'unlisted');
    }
    return isUnlisted ? reading(question, said, 'unlisted') : reading(fits, said);
  };
}
