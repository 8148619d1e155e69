import type { Clause } from './clauses.ts';
import { isSuspect } from './dictionary.ts';
import type { ExplanationTest } from './explanation.ts';
import { type Feature, features, suspects } from './features.ts';
import type { CauseMatch, Ranker } from './ranking.ts';

/** A guess backs the best cause only if it fits that cause nearly as well as any other. */
const guessAgreement = 0.9;
/** A clause next to a guess is a guess too, with this limit: the first of "the selector, possibly the port". */
const alternativeAgreement = 0.5;
/** A plain statement may fit the best cause far less, because right answers often describe consequences. */
const statementAgreement = 0.3;
const statementStrength = 0.45;
const statementCoverage = 0.8;
const maxUnrelatedShare = 0.5;
const proseCoverage = 0.6;
const minItems = 3;
const minItemAffinity = 0.5;
/** The most concepts in one item of a list. */
const maxItemLength = 3;

/** The other causes that single clauses put forward. A guess need only point at one; a statement must explain it. */
export function rivals(
  clauses: readonly Clause[],
  best: CauseMatch,
  rank: Ranker,
  explains: ExplanationTest,
): CauseMatch[] {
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

/** Gives a guess with no subject that of the guess before it: "the init container crashes or hangs". */
function withSubject(clause: Clause, place: number, clauses: readonly Clause[]): Clause {
  const before = clauses[place - 1];
  const hasSubject = clause.claimed.some((concept) => isSuspect(concept) || concept.kind === 'component');
  if (!clause.isGuess || !before?.isGuess || hasSubject) return clause;
  return { ...clause, claimed: [...before.claimed.filter(isSuspect), ...clause.claimed] };
}

/** Whether the text lists guesses with no "or": "selector, port, DNS". */
function isBareList(clauses: readonly Clause[], { affinity }: CauseMatch): boolean {
  const items = clauses
    .filter(({ claimed, isEffect }) => !isEffect && claimed.length <= maxItemLength)
    .map(({ claimed }) => claimed.filter((concept) => isSuspect(concept) && !concept.isAmbiguous))
    .filter((named) => named.length > 0);
  const foreign = items.filter((named) => named.every(({ name }) => (affinity.get(name) ?? 0) < minItemAffinity));
  // Pasted output repeats its keys: "requested: memory=1Gi, used: memory=2Gi".
  return items.length >= minItems && new Set(foreign.map(([first]) => first?.name)).size > 1;
}

/**
 * Whether the text blames things that have nothing to do with the cause: any at all in a list of
 * guesses, or mostly so in a list of keywords. This holds even when no cause in the catalog is about those things.
 */
export function blamesUnrelatedThings(clauses: readonly Clause[], { cause, affinity, coverage }: CauseMatch): boolean {
  const isUnrelated = ({ name }: { name: string }): boolean => !affinity.has(name);
  const guesses = clauses.filter(({ isGuess }) => isGuess);
  const guessed = guesses.flatMap(({ claimed }) => {
    // "Raise the CPU limit or remove the limit" stays with one cause, whatever it says of it.
    const isOnCause = claimed.some((each) => isSuspect(each) && !each.isAmbiguous && !isUnrelated(each));
    return claimed.filter(
      ({ kind, isAmbiguous }) => kind !== 'word' && !isAmbiguous && !(isOnCause && kind === 'state'),
    );
  });
  if (guesses.length > 1 && guessed.some((each) => isUnrelated(each) && !cause.victims.includes(each.name)))
    return true;

  // A list of keywords is no diagnosis. But in prose, or around a full statement, unrelated words are only context.
  const isStated = clauses.some(
    ({ claimed }) =>
      claimed.some((each) => each.kind === 'state' && !isUnrelated(each)) &&
      claimed.some((each) => isSuspect(each) && !isUnrelated(each)),
  );
  const isProse = guesses.length === 0 && clauses.some(({ claimed }) => claimed.some(({ kind }) => kind === 'word'));
  if ((coverage === 1 && isStated) || (coverage >= proseCoverage && isProse)) return false;

  const named = suspects(features(clauses.filter(({ isEffect }) => !isEffect)));
  const unrelated = named.filter(isUnrelated);
  const certain = unrelated.filter(({ certainty }) => certainty === 1);
  const isBacked = suspects(features(clauses)).some((feature) => !isUnrelated(feature));
  const isOutweighed = totalWeight(unrelated) >= maxUnrelatedShare * totalWeight(named);
  return isOutweighed && (certain.length > (isBacked ? 1 : 0) || certain.some(({ kind }) => kind !== 'thing'));
}

/** Whether the text only lists where to look: "the network policy or DNS". That holds even if one cause has both. */
export function onlyListsPlaces(clauses: readonly Clause[]): boolean {
  const saysWhatIsWrong = clauses.some(({ claimed }) =>
    claimed.some(({ kind }) => kind === 'state' || kind === 'fault' || kind === 'symptom'),
  );
  return !saysWhatIsWrong && clauses.filter(({ isGuess, claimed }) => isGuess && claimed.length > 0).length > 1;
}

function totalWeight(features: readonly Feature[]): number {
  return features.reduce((sum, { weight }) => sum + weight, 0);
}
