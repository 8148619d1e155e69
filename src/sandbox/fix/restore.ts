import { capitalTitle } from '../../app/app.ts';
import { type Cluster, unlessMissing } from '../../cluster/cluster.ts';
import { didYouMean } from '../../common/did-you-mean.ts';
import { KubedrillError } from '../../common/errors.ts';
import { resolveKind } from '../../kubectl/resource-names.ts';
import type { Installation } from '../installation.ts';
import { apply, type Manifest } from '../manifests.ts';
import type { Repair } from '../sandbox.ts';

/** Puts one object back as the app's manifests have it, as a new deploy from git would. */
export async function restore(
  cluster: Cluster,
  installation: Installation,
  reference: string,
): ReturnType<Repair['restore']> {
  const [spelling, name, ...extra] = reference.trim().split(/[\s/]+/);
  if (!spelling || !name || extra.length > 0) {
    throw new KubedrillError('usage', 'Name one object to restore, such as `/drill restore {example.workload}`.');
  }
  const kind = resolveKind(spelling);
  const candidates = installation.manifests.filter((manifest) => manifest.kind === kind);
  const manifest = candidates.find(({ object }) => object.metadata.name === name);
  if (!manifest) {
    const names = candidates.map(({ object }) => object.metadata.name);
    const advice = didYouMean(name, names) || ' If it does not belong here, delete it.';
    throw new KubedrillError(
      'refused',
      `${capitalTitle(installation.app)}'s manifests have no ${kind.kind} named "${name}".${advice}`,
    );
  }
  await ((await unlessMissing(cluster.get(kind, name))) ? replace(cluster, manifest) : apply(cluster, manifest));
  return { kind, name };
}

async function replace(cluster: Cluster, { kind, object }: Manifest): Promise<void> {
  // An apply would keep the fields that were added since, so each part is replaced whole.
  const parts = Object.entries(object).filter(([key]) => !['apiVersion', 'kind', 'metadata'].includes(key));
  await cluster.patch(kind, object.metadata.name, {
    type: 'json',
    body: parts.map(([key, value]) => ({ op: 'add', path: `/${key}`, value })),
  });
}
