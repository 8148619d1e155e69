import type { Clause } from './clauses.ts';
import type { ExplanationTest } from './explanation.ts';
import { features, suspects } from './features.ts';
import { onlyListsPlaces, rivals, strays } from './hedging.ts';
import type { Fit, Ranker } from './ranking.ts';
import type { UsualCauses } from './usual.ts';

const minScore = 0.25;
/** The share of the best score that the runner-up may reach in a reading. */
const maxRunnerUp = 0.87;
/** The further lead that is asked of a text which repeats none of the cause's wordings. */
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
  fits: Fit[];
  /** Why there is a question: several guesses, an aside that points elsewhere, a common symptom, or no lead. */
  doubt?: 'guesses' | 'aside' | 'symptom' | 'unclear';
}

interface Readers {
  rank: Ranker;
  explains: ExplanationTest;
  usualCauses: UsualCauses;
}

/** What the drills' own wordings make of a text, given how well it fits each. */
export function shortlist(
  clauses: readonly Clause[],
  fits: readonly Fit[],
  { rank, explains, usualCauses }: Readers,
): Shortlist {
  const text = features(clauses);
  const [best, runnerUp] = fits;
  if (!best || best.score < minScore) return { fits: [] };

  const others = rivals(clauses, best, rank, explains);
  const leads = (runnerUp?.score ?? 0) <= maxRunnerUp * best.score - looseWordingMargin * (1 - best.coverage);
  const hedges = others.length > 0 || strays(clauses, best) || onlyListsPlaces(clauses);
  if (leads && !hedges && !isContested(clauses, best, fits) && explains(text, best)) return { fits: [best] };
  if (!runnerUp) return { fits: [] };

  const usual = usualCauses(text).flatMap((cause) => fits.filter((fit) => fit.cause === cause));
  if (usual.length > 1) return { fits: usual.slice(0, maxOffered), doubt: 'symptom' };

  const plausible = fits.filter(({ score }) => score >= minOffered * best.score);
  const candidates = new Set([best, runnerUp, ...others, ...plausible].map(({ cause }) => cause));
  const offered = [...candidates].slice(0, maxOffered);
  return { fits: fits.filter(({ cause }) => offered.includes(cause)), doubt: doubtOf(clauses, others, hedges) };
}

function doubtOf(clauses: readonly Clause[], rivals: readonly Fit[], hedges: boolean): Shortlist['doubt'] {
  const hasAlternatives = clauses.some(({ isGuess }, place) => isGuess && place > 0);
  if (rivals.length > 0) return hasAlternatives ? 'guesses' : 'aside';
  return hedges && hasAlternatives ? 'aside' : 'unclear';
}

/** A wrong reading costs the round, so there is none while the text names something that suits a close rival better. */
function isContested(clauses: readonly Clause[], best: Fit, fits: readonly Fit[]): boolean {
  const stated = features(clauses.filter(({ isEffect }) => !isEffect));
  const named = suspects(stated).filter(({ certainty }) => certainty === 1);
  if (named.some(({ name, kind }) => kind === 'term' && best.affinity.has(name))) return false;
  return fits
    .filter(({ score }) => score >= minContender * best.score)
    .some(({ affinity }) =>
      named.some(({ name }) => (affinity.get(name) ?? 0) - (best.affinity.get(name) ?? 0) >= minAffinityGap),
    );
}
