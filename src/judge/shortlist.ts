import type { Clause } from './clauses.ts';
import type { ExplanationTest } from './explanation.ts';
import { features, suspects } from './features.ts';
import { blamesUnrelatedThings, onlyListsPlaces, rivals } from './hedging.ts';
import type { CauseMatch, Ranker } from './ranking.ts';
import type { UsualCauses } from './usual-causes.ts';

const minScore = 0.25;
/** To decide on one cause, the second may have at most this share of the best score. */
const maxRunnerUp = 0.87;
/** The extra lead that a text needs if it repeats none of the cause's wordings. */
const looseWordingMargin = 0.4;
/** The share of the best score at which another cause may contest a reading. */
const minContender = 0.75;
/** How much more typical of that cause something in the text must be. */
const minAffinityGap = 0.5;
/** The share of the best score that earns a place in a question. */
const minOffered = 0.35;
export const maxOffered = 5;

export interface Shortlist {
  /** One cause when the text commits to it, several when it is worth a question, and none otherwise. */
  fits: CauseMatch[];
  /** Why there is a question: several guesses, an aside that points elsewhere, a common symptom, or no lead. */
  doubt?: 'guesses' | 'aside' | 'symptom' | 'unclear';
}

interface ShortlistTools {
  rank: Ranker;
  explains: ExplanationTest;
  usualCauses: UsualCauses;
}

/** Picks the likely causes of a text from the drills' own wordings, without the model. */
export function shortlist(
  clauses: readonly Clause[],
  fits: readonly CauseMatch[],
  { rank, explains, usualCauses }: ShortlistTools,
): Shortlist {
  const text = features(clauses);
  const [best, runnerUp] = fits;
  if (!best || best.score < minScore) return { fits: [] };

  const others = rivals(clauses, best, rank, explains);
  const leads = (runnerUp?.score ?? 0) <= maxRunnerUp * best.score - looseWordingMargin * (1 - best.coverage);
  const hedges = others.length > 0 || blamesUnrelatedThings(clauses, best) || onlyListsPlaces(clauses);
  if (leads && !hedges && !isContested(clauses, best, fits) && explains(text, best)) return { fits: [best] };
  if (!runnerUp) return { fits: [] };

  const usual = usualCauses(text).flatMap((cause) => fits.filter((fit) => fit.cause === cause));
  if (usual.length > 1) return { fits: usual.slice(0, maxOffered), doubt: 'symptom' };

  const plausible = fits.filter(({ score }) => score >= minOffered * best.score);
  const candidates = new Set([best, runnerUp, ...others, ...plausible].map(({ cause }) => cause));
  const offered = [...candidates].slice(0, maxOffered);
  return { fits: fits.filter(({ cause }) => offered.includes(cause)), doubt: doubtOf(clauses, others, hedges) };
}

function doubtOf(clauses: readonly Clause[], rivals: readonly CauseMatch[], hedges: boolean): Shortlist['doubt'] {
  const hasAlternatives = clauses.some(({ isGuess }, place) => isGuess && place > 0);
  if (rivals.length > 0) return hasAlternatives ? 'guesses' : 'aside';
  return hedges && hasAlternatives ? 'aside' : 'unclear';
}

/** Whether the text names something that suits a close rival better. Then the judge asks, since an error is costly. */
function isContested(clauses: readonly Clause[], best: CauseMatch, fits: readonly CauseMatch[]): boolean {
  const stated = features(clauses.filter(({ isEffect }) => !isEffect));
  const named = suspects(stated).filter(({ certainty }) => certainty === 1);
  if (named.some(({ name, kind }) => kind === 'term' && best.affinity.has(name))) return false;
  return fits
    .filter(({ score }) => score >= minContender * best.score)
    .some(({ affinity }) =>
      named.some(({ name }) => (affinity.get(name) ?? 0) - (best.affinity.get(name) ?? 0) >= minAffinityGap),
    );
}
