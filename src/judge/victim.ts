import { type App, dependenciesOf, suspectsIn } from '../app/app.ts';
import type { Clause } from './clauses.ts';
import type { Concept } from './dictionary.ts';
import type { CauseMatch } from './ranking.ts';

/** A component, with what is said of it: the rest of its clause, up to the next component. */
interface ComponentMention {
  component: string;
  said: Concept[];
  isEffect: boolean;
  /** Whether it is only named as the other end of a call: "reads from the database". */
  isPassing: boolean;
}

/** Concepts for what a caller sees when something that it calls is broken. */
const callerSymptoms = new Set(['serverError', 'unavailable', 'unreachable', 'timeout', 'refused', 'slow']);

/** Concepts of causes that are in a caller, but are said with the name of what it calls: "wrong host for NAME". */
const callConcepts = [
  'hostname',
  'upstream',
  'password',
  'secret',
  'reconnect',
  'dns',
  'dependency',
  'waiting',
  'variable',
];
const minCallAffinity = 0.5;

/** How many times more of the cause must be said of one component than of any other. */
const clearLead = 1.5;

/** This much of the cause must be said of a component that no drill breaks so, for it to come before one that is. */
const minOwnersBlame = 1;

/** The component that is blamed whichever of the causes is meant. Null if unsure, because a wrong one is costly. */
export function blamedComponent(app: App, clauses: readonly Clause[], fits: readonly CauseMatch[]): string | null {
  const mentions = clauses.flatMap(mentionsIn);
  if (fits.length === 0) return only(mentions.map(({ component }) => component));
  const withVictims = fits.filter(({ cause }) => cause.victims.length > 0);
  const blamed = app.isBuiltIn ? blamedFor : blamedOnOwnApp;
  return only(withVictims.map((fit) => blamed(app, fit, mentions, clauses)));
}

/** How much of the cause is said of a component. */
function blameOf({ said }: ComponentMention, { affinity }: CauseMatch): number {
  return said.reduce(
    (sum, { name, kind }) => sum + (kind === 'symptom' || callerSymptoms.has(name) ? 0 : (affinity.get(name) ?? 0)),
    0,
  );
}

/** On a team's app most causes can be in any component, so the list of victims settles nothing. It asks more often. */
function blamedOnOwnApp(
  app: App,
  fit: CauseMatch,
  all: readonly ComponentMention[],
  clauses: readonly Clause[],
): string | null {
  const { cause, affinity } = fit;
  const isAboutCall = callConcepts.some((name) => (affinity.get(name) ?? 0) >= minCallAffinity);
  const mentions = cause.victims.length > 1 ? all.filter(({ isPassing }) => !(isAboutCall && isPassing)) : all;
  const victim = blamedFor(app, fit, mentions, clauses);
  if (victim === null || cause.victims.join() === victim) return victim;
  const own = mentions.filter(({ component }) => component === victim);
  const blame = Math.max(0, ...own.map((mention) => blameOf(mention, fit)));
  const others = clauses
    .flatMap(({ claimed, ruledOut }) => [...claimed, ...ruledOut])
    .filter(({ kind, name }) => kind === 'component' && name !== victim);
  const onlySuffer = others.length === mentions.filter((each) => each.component !== victim && each.isEffect).length;
  const hasRival =
    (others.length > 0 && blame < (onlySuffer ? minOwnersBlame / 2 : minOwnersBlame)) ||
    mentions.some((each) => each.component !== victim && !each.isEffect && blameOf(each, fit) >= minOwnersBlame);
  // What calls nothing is hardly the caller.
  const isCallee =
    isAboutCall && app.components[victim]?.calls.length === 0 && (others.length > 0 || isCalled(app, victim));
  return hasRival || isCallee || own.length === 0 || affinity.has(victim) ? null : victim;
}

function isCalled(app: App, component: string): boolean {
  return suspectsIn(app).some((caller) => app.components[caller]?.calls.includes(component));
}

function blamedFor(
  app: App,
  fit: CauseMatch,
  mentions: readonly ComponentMention[],
  clauses: readonly Clause[],
): string | null {
  const { cause, affinity } = fit;
  const blame = (mention: ComponentMention): number => blameOf(mention, fit);
  // "web gives 502s" tells who noticed, when web calls something that this cause can affect.
  const onlySeesSymptom = (mention: ComponentMention): boolean =>
    cause.victims.some((victim) => dependenciesOf(app, mention.component).includes(victim)) &&
    mention.said.some(({ name }) => callerSymptoms.has(name)) &&
    (mention.isEffect || blame(mention) < 1);
  // The database in "wrong database password" is part of the cause's own wording.
  const isPartOfWording = ({ component }: ComponentMention): boolean =>
    affinity.has(component) || !!app.components[component]?.isCommonWord;

  const involved = mentions.filter((mention) => !onlySeesSymptom(mention));
  const victims = involved.filter(({ component }) => cause.victims.includes(component));
  // One that the cause cannot affect must be blamed directly: "the limit is low, so db calls are slow" blames nobody.
  const isAccused = (mention: ComponentMention): boolean =>
    !mention.isEffect &&
    !mention.isPassing &&
    !isPartOfWording(mention) &&
    (blame(mention) > 0 || mention.said.length === 0);
  // In "api fails because the db service has a wrong port", the cause is said of db, though no drill breaks db so.
  const owners = involved.filter(
    (mention) =>
      !mention.isEffect && !mention.isPassing && !isPartOfWording(mention) && blame(mention) >= minOwnersBlame,
  );
  const isCauseElsewhere = owners.length > 0 && victims.every((mention) => blame(mention) < minOwnersBlame / 2);
  const accused = isCauseElsewhere ? owners : involved.filter(isAccused);
  const suspects = victims.length > 0 && !isCauseElsewhere ? victims : accused;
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

function mentionsIn({ claimed, isEffect }: Clause): ComponentMention[] {
  const mentions: ComponentMention[] = [];
  let said: Concept[] = [];
  for (const [place, concept] of claimed.entries()) {
    if (concept.kind !== 'component') {
      said.push(concept);
      continue;
    }
    // What opens the clause goes to its first component, and "web and api" share what follows.
    if (mentions.length > 0 && claimed[place - 1]?.kind !== 'component') said = [];
    mentions.push({ component: concept.name, said, isEffect, isPassing: concept.isAmbiguous === true });
  }
  return mentions;
}

function only(names: readonly (string | null)[]): string | null {
  return new Set(names).size === 1 ? (names[0] ?? null) : null;
}
