import { type Probabilities, unlistedCause } from './model.ts';
import type { CauseMatch } from './ranking.ts';
import { maxOffered, type Shortlist } from './shortlist.ts';

/** The probability that the model needs to decide alone. It depends on whether the drills' wordings agree. */
const minProbability = { agreeing: 0.45, unsure: 0.6, opposed: 0.9 };
/** To decide, the second cause may have at most this share of the first one's probability. */
const maxRunnerUp = 0.5;
const minOffered = 0.005;
/** The same, for a cause whose wordings share nothing with the text. */
const minOfferedWithoutWording = 0.1;
/** The probability of a cause that no drill has, from which the judge does not decide, and from which it says so. */
const unlisted = { possible: 0.15, likely: 0.5 };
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

  const probabilityOf = ({ cause }: CauseMatch): number => probabilities.get(cause.id) ?? 0;
  const likely = ranked.filter(isKnown).sort((a, b) => probabilityOf(b) - probabilityOf(a));
  const [favourite, runnerUp] = likely;
  if (!favourite || !runnerUp) return fits;
  const isSure =
    doubt !== 'guesses' &&
    (probabilities.get(unlistedCause) ?? 0) < unlisted.possible &&
    probabilityOf(favourite) >= minProbability[agreementWith(shortlist, favourite)];
  if (isSure && favourite.score > 0 && probabilityOf(runnerUp) <= maxRunnerUp * probabilityOf(favourite))
    return [favourite];

  if (doubt === 'symptom') return fits;
  if (fits.length === 0 && probabilityOf(favourite) < minProbabilityWithoutWording) return [];
  const listed = 1 - (probabilities.get(unlistedCause) ?? 0);
  const plausible = likely.filter(
    (fit) => probabilityOf(fit) >= listed * (fit.score === 0 ? minOfferedWithoutWording : minOffered),
  );
  // Offer the model's best two, then the wordings' best two, or all the guesses that the player listed.
  const ahead = doubt === 'guesses' ? fits : fits.slice(0, 2);
  const offered = new Set([...plausible.slice(0, 2), ...ahead, ...plausible, ...fits]);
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
