import { createHash } from 'node:crypto';

/** Returns numbers from 0 up to, but not including, 1. */
export type Random = () => number;

export function seededRandom(seed: number): Random {
  let draws = 0;
  return () => createHash('sha256').update(`${seed}/${draws++}`).digest().readUInt32BE() / 2 ** 32;
}

/** Returns the items in random order. An item's chance of coming next is proportional to its weight. */
export function shuffled<T>(items: readonly T[], random: Random, weightOf: (item: T) => number = () => 1): T[] {
  return items
    .map((item) => ({ item, order: -Math.log(1 - random()) / weightOf(item) }))
    .sort((a, b) => a.order - b.order)
    .map(({ item }) => item);
}
