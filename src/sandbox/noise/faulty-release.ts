import { isDeepStrictEqual } from 'node:util';
import type { HarmlessChange, Noise } from '../../app/app.ts';
import type { Container, KubeObject } from '../../cluster/objects.ts';
import type { Random } from '../../common/random.ts';
import { between, changesFor, drawChanges, templateOf } from './release.ts';

/** A restart keeps the last change-cause. Harmless ones do too, so a drill's is sometimes left as it is. */
const PLAIN_RESTART_CHANCE = 0.25;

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
