import type { Chances } from './model.ts';
import type { Fit } from './ranking.ts';
import { maxOffered, type Shortlist } from './shortlist.ts';

/** How sure the model must be of a reading, by what the wordings made of the text. */
const minChance = { agreeing: 0.45, unsure: 0.6, opposed: 0.9 };
/** The share of the favourite's chance that the next cause may reach in a reading. */
const maxRunnerUp = 0.5;
const minOffered = 0.005;
/** A text that fits no wording is asked about only if some cause is this likely. */
const minUnworded = 0.2;

/** Weighs the model's chances against the shortlist. One cause is a reading, and several are a question. */
export function decide(shortlist: Shortlist, ranked: readonly Fit[], chances: Chances): Fit[] {
  const { fits, doubt } = shortlist;
  const isKnown = ({ cause }: Fit): boolean => chances.has(cause.id);
  // The model has never heard of a team's own drills, and would take an answer to one for something else.
  if (!fits.every(isKnown)) return fits;

  const chanceOf = ({ cause }: Fit): number => chances.get(cause.id) ?? 0;
  const likely = ranked.filter(isKnown).sort((a, b) => chanceOf(b) - chanceOf(a));
  const [favourite, runnerUp] = likely;
  if (!favourite || !runnerUp) return fits;
  const isSure = doubt !== 'guesses' && chanceOf(favourite) >= minChance[stance(shortlist, favourite)];
  if (isSure && favourite.score > 0 && chanceOf(runnerUp) <= maxRunnerUp * chanceOf(favourite)) return [favourite];

  if (doubt === 'symptom') return fits;
  if (fits.length === 0 && chanceOf(favourite) < minUnworded) return [];
  const plausible = likely.filter((fit) => chanceOf(fit) >= minOffered);
  // Each reader gets its first two places, and the guesses that a player listed come next.
  const ahead = doubt === 'guesses' ? fits : fits.slice(0, 2);
  const offered = new Set([...plausible.slice(0, 2), ...ahead, ...plausible, ...fits]);
  for (const fit of ranked) if (offered.size < 2) offered.add(fit);
  return [...offered].slice(0, maxOffered);
}

function stance({ fits, doubt }: Shortlist, favourite: Fit): keyof typeof minChance {
  if (doubt) return doubt === 'unclear' ? 'unsure' : 'opposed';
  if (fits.length === 0) return 'unsure';
  return fits.includes(favourite) ? 'agreeing' : 'opposed';
}
