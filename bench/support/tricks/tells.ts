import { MINUTE } from '../../../src/common/clock.ts';
import type { Scene } from './scene.ts';
import { type Trick, totalWeight } from './trick.ts';

const MIN_DRILLS = 3;
/** The share of a field's drills that must be in one group, and the share of that group that must have it. */
const MIN_PRECISION = 0.75;
const MIN_RECALL = 0.5;

const knownFields = new WeakMap<Scene, Set<string>>();

/** The path of every field under `value`. The items of a list go by their names, if they have any. */
function paths(value: unknown, path: string): string[] {
  if (typeof value !== 'object' || value === null) return [path];
  const step = (key: string, inner: { name?: string }): string => (Array.isArray(value) ? (inner?.name ?? '') : key);
  return Object.entries(value).flatMap(([key, inner]) => paths(inner, `${path}.${step(key, inner)}`));
}

function fieldsOf(scene: Scene): Set<string> {
  const fields =
    knownFields.get(scene) ?? new Set(scene.workloads.flatMap((each) => paths(Reflect.get(each, 'spec'), 'spec')));
  knownFields.set(scene, fields);
  return fields;
}

/** Whether a field of a workload shows the drill's topic, or one of its needs. */
function hasTellingField(scene: Scene, all: readonly Scene[]): boolean {
  const { topic, needs } = scene.scenario;
  const groups = [
    all.filter(({ scenario }) => scenario.topic === topic),
    ...needs.map((need) => all.filter(({ scenario }) => scenario.needs.includes(need))),
  ].filter((group) => totalWeight(group) <= totalWeight(all) / 2);
  return [...fieldsOf(scene)].some((field) => {
    const owners = all.filter((each) => fieldsOf(each).has(field));
    if (new Set(owners.map(({ scenario }) => scenario.id)).size < MIN_DRILLS) return false;
    return groups.some((group) => {
      const shared = totalWeight(owners.filter((each) => group.includes(each)));
      return shared >= MIN_PRECISION * totalWeight(owners) && shared >= MIN_RECALL * totalWeight(group);
    });
  });
}

const isFalseAlarm = ({ scenario }: Scene): boolean => scenario.id === 'false-alarm';

/** Tricks that tell the kind of drill from something that is not its fault. */
export const tellTricks: Trick[] = [
  {
    name: 'A field of a workload gives away the topic',
    atMost: 0,
    chance: (scene, all) => Number(hasTellingField(scene, all)),
  },
  {
    name: 'No release in the last two minutes means a false alarm',
    atMost: 0,
    appliesTo: isFalseAlarm,
    chance: ({ revisions, cluster }) =>
      Number(!revisions.some(({ number, createdAt }) => number > 1 && cluster.now() - createdAt < 2 * MINUTE)),
  },
  {
    name: 'No Warning event means a false alarm',
    atMost: 0,
    appliesTo: isFalseAlarm,
    chance: async ({ kubectl }) => Number(!/\bWarning\b/.test(await kubectl('events --types=Warning'))),
  },
];
