import { setTimeout as sleep } from 'node:timers/promises';
import type { Noise } from '../../app/app.ts';
import type { Cluster } from '../../cluster/cluster.ts';
import { kinds } from '../../cluster/kinds.ts';
import type { Deployment, KubeObject } from '../../cluster/objects.ts';
import type { Random } from '../../common/random.ts';
import { apply, type Manifest } from '../manifests.ts';
import { between, changesFor, drawChanges, releaseOf } from './release.ts';

const REVISIONS = { least: 2, most: 5 };
const POLL_MS = 100;
/** A controller that is slower than this skips a revision, which does no harm. */
const MAX_POLLS = 50;

/** A workload's releases, oldest first. Each adds to the one before, and every one of them is healthy. */
export function drawHistory(first: KubeObject, noise: Noise, random: Random): KubeObject[] {
  let workload = first;
  return Array.from({ length: between(REVISIONS.least, REVISIONS.most, random) }, (_, index) => {
    const changes = drawChanges(workload, changesFor(noise, workload), index === 0 ? 0 : 1, random);
    ({ workload } = releaseOf(workload, changes, noise, random));
    return workload;
  });
}

async function awaitRevision(cluster: Cluster, { kind, object }: Manifest): Promise<void> {
  for (let polls = 0; polls < MAX_POLLS; polls += 1) {
    await sleep(POLL_MS);
    const { metadata, status } = await cluster.get<Deployment>(kind, object.metadata.name);
    if (status?.observedGeneration === metadata.generation) return;
  }
}

/** Applies a workload's earlier releases with no replicas, so that they cost no pod. Returns its latest release. */
export async function layHistory(
  cluster: Cluster,
  { kind, object }: Manifest,
  noise: Noise,
  random: Random,
): Promise<Manifest> {
  const releases = drawHistory(object, noise, random) as Deployment[];
  const latest = releases.pop() ?? object;
  const keepsRevisions = kind !== kinds.cronJobs;
  for (const release of releases) {
    const earlier = { kind, object: keepsRevisions ? { ...release, spec: { ...release.spec, replicas: 0 } } : release };
    await apply(cluster, earlier);
    if (keepsRevisions) await awaitRevision(cluster, earlier);
  }
  return { kind, object: latest };
}
