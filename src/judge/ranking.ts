import type { Cause } from './cause.ts';
import { type Features, ruledOutMark } from './features.ts';

/** How well a text fits one cause. */
export interface CauseMatch {
  cause: Cause;
  score: number;
  /** The largest share of any one wording of the cause that the text repeats, from 0 to 1. */
  coverage: number;
  /** How typical each feature is of the cause, from 0 to 1. */
  affinity: ReadonlyMap<string, number>;
}

/** Every cause, best fit first. */
export type Ranker = (text: Features) => CauseMatch[];

/** A feature found in this share of a cause's wordings has a little over half of full affinity. */
const saturation = 0.15;
/** How fast a feature loses worth as more causes share it. */
const rarityExponent = 0.35;
/** What it costs a cause to have something typical of it ruled out, against the worth of naming it. */
const ruledOutCost = 1.6;

/**
 * A score has two parts: how typical the text's features are of all the cause's wordings together, which copes with
 * new combinations, and how well it repeats the closest single wording, which rewards a complete statement.
 */
export function createRanker(causes: readonly Cause[], read: (wording: string) => Features): Ranker {
  const profiles = causes.map((cause) => {
    const wordings = [cause.title, ...cause.says].map(read);
    return { cause, wordings, affinity: affinities(wordings) };
  });
  const rarities = raritiesAmong(profiles.map(({ affinity }) => affinity));
  const rarity = (name: string): number => rarities.get(name) ?? 1;

  function typicality(text: Features, affinity: CauseMatch['affinity']): number {
    let sum = 0;
    for (const { name, kind, weight } of text.values()) {
      sum += weight * rarity(name) * (affinity.get(name) ?? 0);
      if (kind !== 'ruledOut' || affinity.has(name)) continue;
      const denied = name.slice(ruledOutMark.length);
      if (!text.has(denied)) sum -= ruledOutCost * weight * rarity(denied) * (affinity.get(denied) ?? 0);
    }
    return sum;
  }

  function overlap(text: Features, wording: Features): { shared: number; coverage: number } {
    let shared = 0;
    let covered = 0;
    let total = 0;
    for (const { name, weight, certainty } of wording.values()) {
      const worth = rarity(name);
      const said = text.get(name);
      total += weight * worth;
      if (!said) continue;
      covered += weight * worth * Math.min(1, said.certainty / certainty);
      shared += Math.min(weight, said.weight) * worth;
    }
    return { shared, coverage: total > 0 ? covered / total : 0 };
  }

  return (text) =>
    profiles
      .map(({ cause, wordings, affinity }): CauseMatch => {
        const typical = typicality(text, affinity);
        const overlaps = typical === 0 ? [] : wordings.map((wording) => overlap(text, wording));
        const closest = Math.max(0, ...overlaps.map(({ shared, coverage }) => shared * coverage));
        const coverage = Math.max(0, ...overlaps.map(({ coverage }) => coverage));
        return { cause, score: typical + closest, coverage, affinity };
      })
      .sort((a, b) => b.score - a.score);
}

/** How typical each feature is. It rises fast with the share of wordings, so long and short lists compare fairly. */
function affinities(wordings: readonly Features[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const wording of wordings) {
    // A term is wholly typical of its cause, however seldom the author repeats it.
    for (const { name, kind } of wording.values())
      counts.set(name, kind === 'term' ? wordings.length : (counts.get(name) ?? 0) + 1);
  }
  const found = new Map<string, number>();
  counts.forEach((count, name) => {
    const share = count / wordings.length;
    found.set(name, (share * (1 + saturation)) / (share + saturation));
  });
  return found;
}

/**
 * How rare each feature is among the causes. Unlike inverse document frequency, it does not depend on the size of the
 * catalog, so the same thresholds work for every catalog.
 */
function raritiesAmong(affinities: readonly CauseMatch['affinity'][]): Map<string, number> {
  const spread = new Map<string, number>();
  for (const affinity of affinities) {
    affinity.forEach((share, name) => {
      spread.set(name, (spread.get(name) ?? 0) + share);
    });
  }
  const found = new Map<string, number>();
  spread.forEach((causes, name) => {
    found.set(name, Math.max(1, causes) ** -rarityExponent);
  });
  return found;
}
