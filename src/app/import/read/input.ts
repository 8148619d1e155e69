import type { KubeObject } from '../../../cluster/objects.ts';
import { SET_BY_CLUSTER } from '../reasons.ts';
import type { Report } from '../report.ts';
import { checkName, checkSpec, withoutRepeats } from './consistency.ts';
import { pickObjects } from './kinds.ts';
import { readManifests } from './manifests.ts';
import type { Source } from './sources.ts';
import { validate } from './validate.ts';

export interface Input {
  /** Valid objects, of the kinds that import knows. */
  objects: KubeObject[];
  /** The objects that were left out. They are not checked, but some say things about the others. */
  others: KubeObject[];
}

export async function readInput(sources: Source[], report: Report): Promise<Input> {
  const all = readManifests(sources, report);
  const picked = pickObjects(all, report);
  for (const manifest of picked) {
    checkName(manifest);
    if ('status' in manifest.object) report.change(manifest.object, 'removed status', SET_BY_CLUSTER);
    Reflect.deleteProperty(manifest.object, 'status');
  }
  await validate(picked, report);
  const unique = withoutRepeats(picked, report);
  for (const manifest of unique) checkSpec(manifest);
  const isPicked = new Set(picked);
  return {
    objects: unique.map(({ object }) => object),
    others: all.filter((manifest) => !isPicked.has(manifest)).map(({ object }) => object),
  };
}
