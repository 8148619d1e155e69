import type { Cluster } from '../../cluster/cluster.ts';
import { kinds } from '../../cluster/kinds.ts';
import type { KubeObject, Secret } from '../../cluster/objects.ts';
import type { Manifest } from '../manifests.ts';
import { isKept } from '../ownership.ts';

export const GENERATED = '{generated}';

/** A Secret's values as text, from both of its fields. */
export function secretValues({ data = {}, stringData = {} }: Secret): [key: string, value: Buffer][] {
  return [
    ...Object.entries(data).map(([key, value]): [string, Buffer] => [key, Buffer.from(String(value), 'base64')]),
    ...Object.entries(stringData).map(([key, value]): [string, Buffer] => [key, Buffer.from(String(value))]),
  ];
}

function withPassword(secret: Secret, password: string): Secret {
  const { stringData: _, ...rest } = secret;
  const filled = (value: Buffer): string =>
    btoa(value.length === 0 ? password : value.toString('latin1').replaceAll(GENERATED, password));
  return { ...rest, data: Object.fromEntries(secretValues(secret).map(([key, value]) => [key, filled(value)])) };
}

/** Fills in the sandbox's name and the generated password. A Secret that an admin keeps there replaces the folder's. */
export async function fillManifests(cluster: Cluster, manifests: Manifest[], password: string): Promise<Manifest[]> {
  const kept = (await cluster.list(kinds.secrets))
    .filter((secret) => isKept(secret, kinds.secrets))
    .map(({ metadata }) => metadata.name);
  return manifests
    .filter(({ kind, object }) => kind !== kinds.secrets || !kept.includes(object.metadata.name))
    .map(({ kind, object }) => {
      const text = JSON.stringify(object).replaceAll('.{namespace}.svc', `.${cluster.namespace}.svc`);
      const filled = JSON.parse(text) as KubeObject;
      return { kind, object: kind === kinds.secrets ? withPassword(filled, password) : filled };
    });
}
