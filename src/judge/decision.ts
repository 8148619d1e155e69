import { type Probabilities, unlistedCause } from './model.ts';
import type { CauseMatch } from './ranking.ts';
import { maxOffered, type Shortlist } from './shortlist.ts';

/** The probability that the model needs to decide alone. It depends on whether the drills' wordings agree. */
const minProbability = { agreeing: 0.45, unsure: 0.6, opposed: 0.9 };
/** To decide, the second cause may have at most this share of the first one's probability. */
const maxRunnerUp = 0.5;
const minOffered = 0.005;
/** A cause whose wordings score less than this share of the best must be more likely, to be offered. */
const weakMatch = { share: 0.25, minOffered: 0.05 };
/** A cause that the model thinks unlikely is offered only if its wordings score this share of the best. */
const minTie = 0.6;
/** The probability of a cause that no drill has, from which the judge does not decide, and from which it says so. */
const unlisted = { possible: 0.2, likely: 0.5 };
/** A text that fits no wording is asked about only if some cause is this likely. */
const minProbabilityWithoutWording = 0.2;

/** Weighs the model's probabilities against the shortlist. One cause is a reading, and several are a question. */
export function decide(
  shortlist: Shortlist,
  ranked: readonly CauseMatch[],
  probabilities: Probabilities,
): CauseMatch[] {
  const { fits, doubt } = shortlist;
  const isKnown = ({ cause }: CauseMatch): boolean => probabilities.has(cause.id);
  // The model is not trained on a team's own drills, and would mistake an answer to one for another drill.
  if (!fits.every(isKnown)) return fits;

  const unlistedProbability = probabilities.get(unlistedCause) ?? 0;
  // The thresholds are for a text that is about a listed cause or about none.
  const probabilityOf = ({ cause }: CauseMatch): number =>
    (probabilities.get(cause.id) ?? 0) / (1 - unlistedProbability || 1);
  const likely = ranked.filter(isKnown).sort((a, b) => probabilityOf(b) - probabilityOf(a));
  const [favourite, runnerUp] = likely;
  if (!favourite || !runnerUp) return fits;
  const isSure =
    doubt !== 'guesses' &&
    unlistedProbability < unlisted.possible &&
    probabilityOf(favourite) >= minProbability[agreementWith(shortlist, favourite)];
  if (isSure && favourite.score > 0 && probabilityOf(runnerUp) <= maxRunnerUp * probabilityOf(favourite))
    return [favourite];

  if (doubt === 'symptom') return fits;
  if (fits.length === 0 && probabilityOf(favourite) < minProbabilityWithoutWording) return [];
  // "Nothing is wrong" is said with the names of all that was checked, so a name alone is no sign of it.
  const isWeak = (fit: CauseMatch): boolean =>
    fit.affinity.has('falseAlarm') || Math.abs(fit.score) < weakMatch.share * (ranked[0]?.score ?? 0);
  const plausible = likely.filter((fit) => probabilityOf(fit) >= (isWeak(fit) ? weakMatch.minOffered : minOffered));
  // Offer the model's best two, then the wordings' best two, or all the guesses that the player listed.
  const ahead = doubt === 'guesses' ? fits : fits.filter((fit, place) => place === 0 || !isWeak(fit)).slice(0, 2);
  const offered = new Set([
    ...plausible.slice(0, 2),
    ...ahead,
    ...plausible,
    ...fits.filter((fit) => !isWeak(fit) && fit.score >= minTie * (ranked[0]?.score ?? 0)),
  ]);
  for (const fit of ranked) if (offered.size < 2) offered.add(fit);
  return [...offered].slice(0, maxOffered);
}

/** Whether the text most likely names a cause that no drill has. To the model, a team's own drill is such a cause too. */
export function isUnlisted(fits: readonly CauseMatch[], probabilities: Probabilities): boolean {
  const areShipped = fits.every(({ cause }) => probabilities.has(cause.id));
  return areShipped && (probabilities.get(unlistedCause) ?? 0) >= unlisted.likely;
}

/** Turns a reading into a question, by adding the causes that are most like it. */
export function withLookAlikes(fits: readonly CauseMatch[], ranked: readonly CauseMatch[]): CauseMatch[] {
  if (fits.length !== 1) return [...fits];
  const others = ranked.filter((fit) => fit !== fits[0]).slice(0, 2);
  return others.length > 0 ? [...fits, ...others.filter(({ score }, place) => place === 0 || score > 0)] : [];
}

function agreementWith({ fits, doubt }: Shortlist, favourite: CauseMatch): keyof typeof minProbability {
  if (doubt) return doubt === 'unclear' ? 'unsure' : 'opposed';
  if (fits.length === 0) return 'unsure';
  return fits.includes(favourite) ? 'agreeing' : 'opposed';
}
