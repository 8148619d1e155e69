import { isDeepStrictEqual } from 'node:util';
import type { HarmlessChange, Noise } from '../../app/app.ts';
import type { Container, KubeObject } from '../../cluster/objects.ts';
import type { Random } from '../../common/random.ts';
import { between, changesFor, drawChanges, templateOf } from './release.ts';

/** Whether a write starts a new revision. A restart does too, but it is not a release. */
export function isRelease(before: KubeObject, after: KubeObject): boolean {
  return !isDeepStrictEqual(templateOf(before).spec, templateOf(after).spec);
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
