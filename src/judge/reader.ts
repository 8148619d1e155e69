import { readFileSync } from 'node:fs';
import type { App } from '../app/app.ts';
import { packagePath } from '../common/paths.ts';
import type { Cause, Reading, Remark } from './cause.ts';
import { type Clause, clauses } from './clauses.ts';
import { decide, isUnlisted, withLookAlikes } from './decision.ts';
import { normalized } from './exact-names.ts';
import { createExplanationTest } from './explanation.ts';
import { type Features, features } from './features.ts';
import { createHarmlessFilter } from './harmless.ts';
import { hasForeignNegation, isForeign } from './language.ts';
import type { Lexicon } from './lexicon.ts';
import { forCauses, type Model, modelFile, predict, signals } from './model.ts';
import { parseModel } from './model-file.ts';
import { createPasteReader } from './pasted.ts';
import type { PrintedOutput } from './printed-output.ts';
import { type CauseMatch, createRanker } from './ranking.ts';
import { shortlist } from './shortlist.ts';
import { createUsualCauses } from './usual-causes.ts';
import { blamedComponent } from './victim.ts';
import { observationsOn } from './vocabulary/observations.ts';
import { plainText } from './words.ts';

/** The causes that a text fits, before it is checked who wrote the text and in which language. */
interface Match {
  said: Clause[];
  fits: CauseMatch[];
  ranked: CauseMatch[];
  isUnlisted: boolean;
}

/** Reads one text in one way. */
export type Reader = (
  text: string,
  given: {
    printed: PrintedOutput | undefined;
    /** Set if the text is a cause's id or title. */
    named?: Reading | undefined;
    /** Applied to each part of the text before its words are read. */
    rename?: (text: string) => string;
  },
) => Verdict;

export interface Verdict extends Reading {
  /** The best causes, whether or not they fit. */
  ranked: CauseMatch[];
}

/** The judges of all apps share one model. */
let sharedModel: Model | undefined;

/** `app` and `causes` have the names that `rename` gives. `realApp` has those that are in pasted output. */
export function createReader(app: App, causes: readonly Cause[], lexicon: Lexicon, realApp = app): Reader {
  const wordings = new Set(causes.flatMap(({ says }) => says.map(normalized)));
  const read = (sentence: string): Features => features(clauses(lexicon(sentence)));
  sharedModel ??= parseModel(readFileSync(packagePath(modelFile), 'utf8'));
  const model = sharedModel;
  const rank = createRanker(causes, read);
  const explains = createExplanationTest(observationsOn(app).map(read));
  const usualCauses = createUsualCauses((sentence) => rank(read(sentence)));
  const wordsBesidePaste = createPasteReader(realApp, causes);
  const withoutHarmless = createHarmlessFilter(realApp, causes);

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
    const predicted = predict(model, signals(text, found));
    const probabilities = app.isBuiltIn ? predicted : forCauses(predicted, ranked);
    const fits = decide(byWordings, ranked, probabilities);
    // One word states no cause, and may be the answer to "which component?".
    const isStatement = senses.filter(({ concepts }) => concepts.length > 0).length > 1;
    return { said, fits, ranked, isUnlisted: isStatement && isUnlisted(fits, probabilities) };
  }

  return (text, { printed, named, rename = (same) => same }) => {
    const { said, fits, ranked, isUnlisted } = match(rename(text), named);
    const reading = (chosen: readonly CauseMatch[], blaming: readonly Clause[], remark?: Remark): Verdict => {
      // Beside a remark, a component must not pass for the answer to an earlier "which component?".
      const victim = remark && chosen.length === 0 ? null : blamedComponent(app, blaming, chosen);
      return { causes: chosen.map(({ cause }) => cause.id), victim, ...(remark && { remark }), ranked };
    };
    if (named) return reading(fits, said);
    const question = withLookAlikes(fits, ranked);

    const beside = wordsBesidePaste(text, (words) => lexicon(rename(words)), printed);
    if (beside !== undefined) {
      // In order of likelihood, pasting a line and picking the first answer would win.
      const byTitle = question.sort((a, b) => a.cause.title.localeCompare(b.cause.title, 'en'));
      return reading(byTitle, clauses(lexicon(rename(beside))), 'pasted');
    }
    if (isForeign(rename(text))) {
      if (fits.length === 1 && !hasForeignNegation(text)) return reading(fits, said);
      return reading(question, said, 'not-english');
    }
    // A harmless change may be named beside the cause, but the rest of the text must then name the cause by itself.
    const others = withoutHarmless(text);
    if (others !== undefined) {
      const alone = match(rename(others)).fits;
      if (alone.length === 1) return reading(alone, said);
      return reading(question, said, alone.some(({ cause }) => cause === fits[0]?.cause) ? undefined : 'unlisted');
    }
    return isUnlisted ? reading(question, said, 'unlisted') : reading(fits, said);
  };
}
