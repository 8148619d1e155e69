import { componentNames, suspectsIn } from '../../../src/app/app.ts';
import { kinds } from '../../../src/cluster/kinds.ts';
import type { Event, KubeObject, Pod } from '../../../src/cluster/objects.ts';
import { createdAt, type Revision, type Scene } from './scene.ts';
import { type Trick, totalWeight } from './trick.ts';

/** The chance to hit the victim by blaming a component with the highest value. A tie is broken at random. */
function blameHighest({ scenario }: Scene, values: [component: string | undefined, value: number][]): number {
  // A player knows that the synthetic customer is never the victim.
  const suspects = values.filter(([component]) => suspectsIn(scenario.app).includes(component ?? ''));
  const highest = Math.max(...suspects.map(([, value]) => value));
  const blamed = new Set(suspects.filter(([, value]) => value === highest).map(([component]) => component));
  return blamed.has(scenario.victim) ? 1 / blamed.size : 0;
}

/** The component whose name is in an object's name: api-7d9f8-x2k, data-db-0. */
function componentOf({ scenario }: Scene, name = ''): string | undefined {
  return componentNames(scenario.app).find((component) => `-${name}-`.includes(`-${component}-`));
}

function isOnlyVictim({ scenario }: Scene, components: (string | undefined)[]): number {
  return Number(components.length === 1 && !!scenario.victim && components[0] === scenario.victim);
}

function latestRevisions({ revisions }: Scene): Revision[] {
  const inOrder = [...revisions].sort((a, b) => a.number - b.number);
  return [...new Map(inOrder.map((revision) => [revision.component, revision])).values()];
}

async function objectsWithGenerations({ cluster, workloads }: Scene): Promise<KubeObject[]> {
  const others = [kinds.networkPolicies, kinds.podDisruptionBudgets].map((kind) => cluster.list(kind));
  return [...workloads, ...(await Promise.all(others)).flat()];
}

/** Tricks that find the component. Each may do no better than always blaming the same one may. */
export const blameTricks: Trick[] = [
  {
    name: 'Exactly one workload has a second revision',
    atMost: 5,
    chance: (scene) => Number(latestRevisions(scene).filter(({ number }) => number > 1).length === 1),
  },
  {
    name: 'The youngest pod belongs to the victim',
    atMost: 35,
    async chance(scene) {
      // A CronJob starts pods all the time, so a player skips those that have completed.
      const pods = (await scene.cluster.list<Pod>(kinds.pods)).filter(({ status }) => status?.phase !== 'Succeeded');
      return blameHighest(
        scene,
        pods.map((pod) => [componentOf(scene, pod.metadata.name), createdAt(pod)]),
      );
    },
  },
  {
    name: 'Always blame the same component',
    atMost: 40,
    chance({ scenario }, all) {
      const share = (name: string): number => totalWeight(all.filter((each) => each.scenario.victim === name));
      const [commonest] = suspectsIn(scenario.app).sort((a, b) => share(b) - share(a));
      return Number(scenario.victim === commonest);
    },
  },
  {
    name: 'The newest ReplicaSet or revision belongs to the victim',
    atMost: 40,
    chance: (scene) =>
      blameHighest(
        scene,
        scene.revisions.map((revision) => [revision.component, revision.createdAt]),
      ),
  },
  {
    name: 'The victim has the highest revision',
    atMost: 40,
    chance: (scene) =>
      blameHighest(
        scene,
        scene.revisions.map(({ component, number }) => [component, number]),
      ),
  },
  {
    name: 'The victim has the highest generation',
    atMost: 40,
    chance: (scene) =>
      blameHighest(
        scene,
        scene.workloads.map(({ metadata }) => [metadata.name, metadata.generation ?? 1]),
      ),
  },
  {
    name: 'The last event is about the victim',
    atMost: 40,
    async chance(scene) {
      const events = await scene.cluster.list<Event>(kinds.events);
      return blameHighest(
        scene,
        events.map(({ involvedObject, series, lastTimestamp, eventTime }) => [
          componentOf(scene, involvedObject.name),
          Date.parse(series?.lastObservedTime ?? lastTimestamp ?? eventTime ?? ''),
        ]),
      );
    },
  },
  {
    name: 'Exactly one object has a generation above 1',
    atMost: 5,
    async chance(scene) {
      const objects = await objectsWithGenerations(scene);
      return Number(objects.filter(({ metadata }) => (metadata.generation ?? 1) > 1).length === 1);
    },
  },
  {
    name: "Only the victim's release has a change-cause, or only it has none",
    atMost: 5,
    chance(scene) {
      const releases = latestRevisions(scene).filter(({ number }) => number > 1);
      const owners = (hasOne: boolean): string[] =>
        releases.filter(({ changeCause }) => !!changeCause === hasOne).map(({ component }) => component);
      return Math.max(isOnlyVictim(scene, owners(true)), isOnlyVictim(scene, owners(false)));
    },
  },
  {
    // A change that sets no change-cause keeps that of the revision before it.
    name: "Only the victim's release repeats an earlier change-cause",
    atMost: 5,
    chance(scene) {
      const repeats = latestRevisions(scene).filter(({ component, number, changeCause }) =>
        scene.revisions.some(
          (other) =>
            other.component === component && other.number < number && changeCause && other.changeCause === changeCause,
        ),
      );
      return isOnlyVictim(
        scene,
        repeats.map(({ component }) => component),
      );
    },
  },
];
