import { type Drill, possibleVictims } from '../catalog/drill.ts';
import { pairName, type Verified } from '../catalog/verified.ts';
import { didYouMean } from '../common/did-you-mean.ts';
import { KubedrillError } from '../common/errors.ts';
import { OUTAGE_DRILL } from '../sandbox/own-app/app-report.ts';

/** A drill that does not show on this many victims is given up for this run. */
const MOST_TRIES = 2;

export interface Target {
  drill: Drill;
  victim: string | undefined;
  /** The victims to try next, if the drill does not show on this one. */
  fallbacks?: (string | undefined)[];
}

export function nameOf({ drill, victim }: Target): string {
  return pairName(drill.id, victim);
}

function pairsOf(drill: Drill): Target[] {
  return possibleVictims(drill).map((victim) => ({ drill, victim }));
}

/** `image-tag` stands for each of its victims, and `image-tag/NAME` for one. No names stand for every pair. */
export function namedTargets(names: string[], drills: Drill[], listCommand: string): Target[] {
  const all = drills.flatMap(pairsOf);
  const named = names.flatMap((name) => {
    const targets = all.filter((target) => target.drill.id === name || nameOf(target) === name);
    if (targets.length > 0) return targets;
    const drill = drills.find(({ id }) => name.startsWith(`${id}/`));
    if (drill?.victims.length && !drill.app.isBuiltIn)
      throw new KubedrillError('usage', `${name} does not fit. ${drill.id} can break: ${drill.victims.join(', ')}.`);
    const suggestion = didYouMean(name, [...drills.map(({ id }) => id), ...all.map(nameOf)]);
    throw new KubedrillError('usage', `No drill is called "${name}".${suggestion} \`${listCommand}\` shows them all.`);
  });
  return names.length > 0 ? [...new Set(named)] : all;
}

/** Drills that are not known to work come first, and topics take turns, so that a run which is stopped early is useful. */
function variedFirst(drills: Drill[], verified: Verified): Drill[] {
  const works = (drill: Drill): boolean => pairsOf(drill).some((pair) => 'page' in (verified[nameOf(pair)] ?? {}));
  const rank = (drill: Drill): number =>
    drills.filter(({ topic }) => topic === drill.topic).indexOf(drill) + (works(drill) ? drills.length : 0);
  return drills.toSorted((a, b) => rank(a) - rank(b));
}

/**
 * One victim for each drill, since every pair of a large app would take hours. Pairs that were never tried come first,
 * so that each run adds some, and the victims take turns. The report needs one drill on every victim.
 */
export function sampleTargets(drills: Drill[], verified: Verified): Target[] {
  const turns = new Map<string | undefined, number>();
  return variedFirst(drills, verified).flatMap((drill): Target[] => {
    const resultOf = (victim: string | undefined): Verified[string] | undefined => verified[pairName(drill.id, victim)];
    const untried = pairsOf(drill).filter(({ victim }) => !resultOf(victim));
    if (drill.id === OUTAGE_DRILL && untried.length > 0) return untried;
    const rank = (victim: string | undefined): number => {
      const result = resultOf(victim);
      return (result ? ('page' in result ? 1 : 2) : 0) * drills.length + (turns.get(victim) ?? 0);
    };
    const [victim, ...others] = possibleVictims(drill).toSorted((a, b) => rank(a) - rank(b));
    turns.set(victim, (turns.get(victim) ?? 0) + 1);
    return [{ drill, victim, fallbacks: others.slice(0, MOST_TRIES - 1) }];
  });
}
