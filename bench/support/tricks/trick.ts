import type { Scene } from './scene.ts';

/** A way to win, or to narrow the search, without understanding the fault. */
export interface Trick {
  name: string;
  /** The target: the largest share of drills in which it may work, in percent. */
  atMost: number;
  /** The scenes that it is measured on. By default, all. */
  appliesTo?(scene: Scene): boolean;
  /** The chance that it works in one scene, from 0 to 1. A player who plays every week also knows `all` the others. */
  chance(scene: Scene, all: readonly Scene[]): number | Promise<number>;
}

export interface TrickResult {
  trick: Trick;
  /** The share of drills in which it works. Undefined if it applies to none. */
  percent: number | undefined;
  worksIn: Scene[];
}

export async function tryTrick(trick: Trick, all: readonly Scene[]): Promise<TrickResult> {
  const worksIn: Scene[] = [];
  let [won, played] = [0, 0];
  for (const scene of all.filter((each) => trick.appliesTo?.(each) ?? true)) {
    const chance = await trick.chance(scene, all);
    won += chance * scene.weight;
    played += scene.weight;
    if (chance > 0) worksIn.push(scene);
  }
  return { trick, percent: played > 0 ? (100 * won) / played : undefined, worksIn };
}

export function totalWeight(scenes: readonly Scene[]): number {
  return scenes.reduce((sum, { weight }) => sum + weight, 0);
}
