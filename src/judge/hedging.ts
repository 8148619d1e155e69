import type { Clause } from './clauses.ts';
import { isSuspect } from './dictionary.ts';
import type { ExplanationTest } from './explanation.ts';
import { type Feature, features, suspects } from './features.ts';
import type { Fit, Ranker } from './ranking.ts';

/** A guess backs the best cause only if it fits that cause nearly as well as any other. */
const guessAgreement = 0.9;
/** What stands beside a guess is one too: the first of "the selector, possibly the port". */
const alternativeAgreement = 0.5;
/** A plain statement may fit it far less, since right answers dwell on consequences. */
const statementAgreement = 0.3;
const statementStrength = 0.45;
const statementCoverage = 0.8;
const maxStrayShare = 0.5;
const proseCoverage = 0.6;
const minItems = 3;
const minItemAffinity = 0.5;
/** In concepts. */
const maxItemLength = 3;

/** The other causes that single clauses put forward. A guess need only point at one; a statement must explain it. */
export function rivals(clauses: readonly Clause[], best: Fit, rank: Ranker, explains: ExplanationTest): Fit[] {
  const isHedged = clauses.some(({ isGuess, claimed }, place) => place > 0 && isGuess && claimed.some(isSuspect));
  const isList = isBareList(clauses, best);
  return clauses
    .map(withSubject)
    .filter(({ isEffect, isGuess }) => isGuess || !isEffect)
    .flatMap((clause) => {
      const said = features([{ ...clause, ruledOut: [] }]);
      const fits = rank(said);
      const [rival] = fits;
      if (!rival || rival.score === 0) return [];
      const agreement = (fits.find(({ cause }) => cause === best.cause)?.score ?? 0) / rival.score;
      const namesSuspect = suspects(said).some(({ certainty }) => certainty === 1);
      const isGuessed =
        (clause.isGuess || isList) && agreement < guessAgreement && (namesSuspect || explains(said, rival));
      const isAlternative = isHedged && namesSuspect && agreement < alternativeAgreement;
      const isStated =
        namesSuspect &&
        rival.score >= statementStrength * best.score &&
        agreement < statementAgreement &&
        rival.coverage >= statementCoverage &&
        explains(said, rival);
      return isGuessed || isAlternative || isStated ? [rival] : [];
    });
}

/** In "the init container crashes or hangs", the second guess is about the init container too. */
function withSubject(clause: Clause, place: number, clauses: readonly Clause[]): Clause {
  const before = clauses[place - 1];
  const hasSubject = clause.claimed.some((concept) => isSuspect(concept) || concept.kind === 'component');
  if (!clause.isGuess || !before?.isGuess || hasSubject) return clause;
  return { ...clause, claimed: [...before.claimed.filter(isSuspect), ...clause.claimed] };
}

/** Guesses need no "or": "selector, port, DNS". */
function isBareList(clauses: readonly Clause[], { affinity }: Fit): boolean {
  const items = clauses
    .filter(({ claimed, isEffect }) => !isEffect && claimed.length <= maxItemLength)
    .map(({ claimed }) => claimed.filter((concept) => isSuspect(concept) && !concept.isLoose))
    .filter((named) => named.length > 0);
  const foreign = items.filter((named) => named.every(({ name }) => (affinity.get(name) ?? 0) < minItemAffinity));
  // Pasted output repeats its keys: "requested: memory=1Gi, used: memory=2Gi".
  return items.length >= minItems && new Set(foreign.map(([first]) => first?.name)).size > 1;
}

/**
 * Whether the text casts suspicion on things that have nothing to do with the cause: any at all in a list of
 * guesses, or mostly so in a pile of keywords. This holds even when no cause in the catalog is about those things.
 */
export function strays(clauses: readonly Clause[], { cause, affinity, coverage }: Fit): boolean {
  const isStray = ({ name }: { name: string }): boolean => !affinity.has(name);
  const guesses = clauses.filter(({ isGuess }) => isGuess);
  const guessed = guesses.flatMap(({ claimed }) => {
    // "Raise the CPU limit or remove the limit" stays with one cause, whatever it says of it.
    const isOnCause = claimed.some((each) => isSuspect(each) && !each.isLoose && !isStray(each));
    return claimed.filter(({ kind, isLoose }) => kind !== 'word' && !isLoose && !(isOnCause && kind === 'state'));
  });
  if (guesses.length > 1 && guessed.some((each) => isStray(each) && !cause.victims.includes(each.name))) return true;

  // A pile of keywords says nothing of any of them. Around a full statement or in prose, they are only the setting.
  const isStated = clauses.some(
    ({ claimed }) =>
      claimed.some((each) => each.kind === 'state' && !isStray(each)) &&
      claimed.some((each) => isSuspect(each) && !isStray(each)),
  );
  const isProse = guesses.length === 0 && clauses.some(({ claimed }) => claimed.some(({ kind }) => kind === 'word'));
  if ((coverage === 1 && isStated) || (coverage >= proseCoverage && isProse)) return false;

  const named = suspects(features(clauses.filter(({ isEffect }) => !isEffect)));
  const stray = named.filter(isStray);
  const certain = stray.filter(({ certainty }) => certainty === 1);
  const isBacked = suspects(features(clauses)).some((feature) => !isStray(feature));
  const isOutweighed = totalWeight(stray) >= maxStrayShare * totalWeight(named);
  return isOutweighed && (certain.length > (isBacked ? 1 : 0) || certain.some(({ kind }) => kind !== 'thing'));
}

/** "The network policy or DNS" says nothing of either, even though one cause is about both. */
export function onlyListsPlaces(clauses: readonly Clause[]): boolean {
  const saysWhatIsWrong = clauses.some(({ claimed }) =>
    claimed.some(({ kind }) => kind === 'state' || kind === 'fault' || kind === 'symptom'),
  );
  return !saysWhatIsWrong && clauses.filter(({ isGuess, claimed }) => isGuess && claimed.length > 0).length > 1;
}

function totalWeight(features: readonly Feature[]): number {
  return features.reduce((sum, { weight }) => sum + weight, 0);
}
