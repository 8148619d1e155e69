import { isDeepStrictEqual } from 'node:util';
import type { HarmlessChange, Noise } from '../../app/app.ts';
import type { Cluster } from '../../cluster/cluster.ts';
import { kinds } from '../../cluster/kinds.ts';
import type { Container, Deployment, KubeObject } from '../../cluster/objects.ts';
import type { Random } from '../../common/random.ts';
import { pollUntilEmpty } from '../wait.ts';
import { between, changesFor, drawChanges, templateOf } from './release.ts';

/** A restart keeps the last change-cause. Harmless ones do too, so a drill's is sometimes left as it is. */
const PLAIN_RESTART_CHANCE = 0.25;

const NEW_PODS = { timeoutMs: 10_000, everyMs: 400 };

/** Whether a drill's write is to be shown as a release. */
export function isRelease(before: KubeObject, after: KubeObject, random: Random): boolean {
  const [old, changed] = [templateOf(before), templateOf(after)];
  if (!isDeepStrictEqual(old.spec, changed.spec)) return true;
  return !isDeepStrictEqual(old, changed) && random() >= PLAIN_RESTART_CHANCE;
}

/** The parts of a workload that a harmless change would write. */
function partsWritten(workload: KubeObject, { env, container, pod }: HarmlessChange): unknown[] {
  const { spec } = templateOf(workload);
  const main = spec?.containers[0];
  return [
    ...Object.keys(env).map((key) => main?.env?.find(({ name }) => name === key)),
    ...Object.keys(container).map((key) => main?.[key as keyof Container]),
    ...Object.keys(pod).map((key) => Reflect.get(spec ?? {}, key)),
  ];
}

/** Draws harmless changes for a faulty release to carry. None of them writes a part that the fault has changed. */
export function changesToCarry(
  { healthy, faulty }: { healthy: KubeObject; faulty: KubeObject },
  noise: Noise,
  random: Random,
): HarmlessChange[] {
  const apart = changesFor(noise, faulty).filter((change) =>
    isDeepStrictEqual(partsWritten(healthy, change), partsWritten(faulty, change)),
  );
  return drawChanges(faulty, apart, between(1, 2, random), random);
}

/** Waits a little for the victim's new pods to be created. Under Recreate, that is only after the old ones have stopped. */
export async function awaitFaultyPods(
  cluster: Cluster,
  victim: string | undefined,
  signal: AbortSignal,
): Promise<void> {
  const lacksPods = ({ metadata, spec, status = {} }: Deployment): boolean =>
    status.observedGeneration !== metadata.generation ||
    ((status.updatedReplicas ?? 0) < (spec?.replicas ?? 1) &&
      !status.conditions?.some(({ type }) => type === 'ReplicaFailure'));
  await pollUntilEmpty(
    async () => {
      const lists = await Promise.all(
        [kinds.deployments, kinds.statefulSets].map((kind) => cluster.list<Deployment>(kind)),
      );
      return lists.flat().flatMap((each) => (each.metadata.name === victim && lacksPods(each) ? [victim] : []));
    },
    { ...NEW_PODS, signal },
  );
}
