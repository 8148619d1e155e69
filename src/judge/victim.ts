import { type App, dependenciesOf } from '../app/app.ts';
import type { Clause } from './clauses.ts';
import type { Concept } from './dictionary.ts';
import type { Fit } from './ranking.ts';

/** A component, with what is said of it: the rest of its clause, up to the next component. */
interface Mention {
  component: string;
  said: Concept[];
  isEffect: boolean;
  /** Whether it is only the far end of something: "reads from the database". */
  isPassing: boolean;
}

/** Concepts for what a caller sees when something that it calls is broken. */
const relayedTrouble = new Set(['serverError', 'unavailable', 'unreachable', 'timeout', 'refused', 'slow']);

/** How many times more of the cause must be said of one component than of any other. */
const clearLead = 1.5;

/** The component that is blamed whichever of the causes is meant. A wrong one loses the round, so doubt gives null. */
export function blamedComponent(app: App, clauses: readonly Clause[], fits: readonly Fit[]): string | null {
  const mentions = clauses.flatMap(mentionsIn);
  if (fits.length === 0) return only(mentions.map(({ component }) => component));
  const striking = fits.filter(({ cause }) => cause.victims.length > 0);
  return only(striking.map((fit) => blamedFor(app, fit, mentions, clauses)));
}

function blamedFor(
  app: App,
  { cause, affinity }: Fit,
  mentions: readonly Mention[],
  clauses: readonly Clause[],
): string | null {
  const blame = ({ said }: Mention): number =>
    said.reduce(
      (sum, { name, kind }) => sum + (kind === 'symptom' || relayedTrouble.has(name) ? 0 : (affinity.get(name) ?? 0)),
      0,
    );
  // "web gives 502s" tells who noticed, when web calls something that this cause can strike.
  const isBystander = (mention: Mention): boolean =>
    cause.victims.some((victim) => dependenciesOf(app, mention.component).includes(victim)) &&
    mention.said.some(({ name }) => relayedTrouble.has(name)) &&
    (mention.isEffect || blame(mention) < 1);
  // The database in "wrong database password" is part of the cause's own wording.
  const isScenery = ({ component }: Mention): boolean =>
    affinity.has(component) || !!app.components[component]?.isCommonWord;

  const involved = mentions.filter((mention) => !isBystander(mention));
  const victims = involved.filter(({ component }) => cause.victims.includes(component));
  // One that the cause cannot strike must be accused outright: "the limit is low, so db calls are slow" blames nobody.
  const isAccused = (mention: Mention): boolean =>
    !mention.isEffect && !mention.isPassing && !isScenery(mention) && (blame(mention) > 0 || mention.said.length === 0);
  const suspects = victims.length > 0 ? victims : involved.filter(isAccused);
  if (suspects.length === 0) return impliedVictim(cause.victims, clauses);
  const strongest = Math.max(...suspects.map(blame));
  return only(suspects.filter((mention) => blame(mention) * clearLead >= strongest).map(({ component }) => component));
}

/** A component that is not accused may still be meant: "the api pods are fine, but the selector is wrong". */
function impliedVictim(victims: readonly string[], clauses: readonly Clause[]): string | null {
  const named = clauses.flatMap(({ claimed, ruledOut, isConcession }) => {
    if (victims.length === 1) return [...claimed, ...ruledOut];
    return isConcession ? ruledOut : [];
  });
  return only(named.map(({ name }) => name).filter((name) => victims.includes(name)));
}

function mentionsIn({ claimed, isEffect }: Clause): Mention[] {
  const mentions: Mention[] = [];
  let said: Concept[] = [];
  for (const [place, concept] of claimed.entries()) {
    if (concept.kind !== 'component') {
      said.push(concept);
      continue;
    }
    // What opens the clause goes to its first component, and "web and api" share what follows.
    if (mentions.length > 0 && claimed[place - 1]?.kind !== 'component') said = [];
    mentions.push({ component: concept.name, said, isEffect, isPassing: concept.isLoose === true });
  }
  return mentions;
}

function only(names: readonly (string | null)[]): string | null {
  return new Set(names).size === 1 ? (names[0] ?? null) : null;
}
