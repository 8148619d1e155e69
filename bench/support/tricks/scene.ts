import { type Drill, type Scenario, toScenario } from '../../../src/catalog/drill.ts';
import type { Cluster } from '../../../src/cluster/cluster.ts';
import { kinds } from '../../../src/cluster/kinds.ts';
import type { ControllerRevision, KubeObject } from '../../../src/cluster/objects.ts';
import { runKubectl } from '../../../src/kubectl/kubectl.ts';
import { recordedVictims, stageRecording } from '../../../src/sandbox/drill-recordings.ts';

const NAMESPACE = 'kubedrill-1';

/** One version of a workload: a ReplicaSet or a ControllerRevision. */
export interface Revision {
  component: string;
  number: number;
  createdAt: number;
  changeCause: string | undefined;
}

/** What a player finds in one recording. */
export interface Scene {
  scenario: Scenario;
  /** A drill counts once, and its victims share that equally, as in the draw. */
  weight: number;
  cluster: Cluster;
  revisions: Revision[];
  workloads: KubeObject[];
  kubectl(line: string): Promise<string>;
}

/** A scene for each recording of these drills. A drill without a recording is left out. */
export async function loadScenes(drills: readonly Drill[]): Promise<Scene[]> {
  const scenes: Scene[] = [];
  for (const drill of drills) {
    const victims = recordedVictims(drill);
    for (const victim of victims) {
      const { cluster } = await stageRecording(drill, victim, NAMESPACE);
      const workloads = [kinds.deployments, kinds.statefulSets, kinds.cronJobs].map((kind) => cluster.list(kind));
      scenes.push({
        scenario: toScenario(drill, victim, NAMESPACE),
        weight: 1 / victims.length,
        cluster,
        revisions: await revisionsIn(cluster),
        workloads: (await Promise.all(workloads)).flat(),
        kubectl: async (line) => (await runKubectl(line, { cluster, access: 'author' })).output,
      });
    }
  }
  return scenes;
}

export function createdAt({ metadata }: KubeObject): number {
  return Date.parse(metadata.creationTimestamp ?? '');
}

async function revisionsIn(cluster: Cluster): Promise<Revision[]> {
  const revision = (object: KubeObject, number: unknown): Revision => ({
    component: object.metadata.ownerReferences?.[0]?.name ?? '',
    number: Number(number),
    createdAt: createdAt(object),
    changeCause: object.metadata.annotations?.['kubernetes.io/change-cause'],
  });
  const replicaSets = await cluster.list(kinds.replicaSets);
  const others = await cluster.list<ControllerRevision>(kinds.controllerRevisions);
  return [
    ...replicaSets.map((each) => revision(each, each.metadata.annotations?.['deployment.kubernetes.io/revision'])),
    ...others.map((each) => revision(each, each.revision)),
  ];
}
