import { readdirSync, readFileSync } from 'node:fs';
import { parseAllDocuments } from 'yaml';
import type { Cluster } from '../cluster/cluster.ts';
import { type Kind, kindOf } from '../cluster/kinds.ts';
import type { KubeObject } from '../cluster/objects.ts';
import { packagePath } from '../paths.ts';

export interface Manifest {
  kind: Kind;
  object: KubeObject;
}

/** The namespace that the files in manifests/sandbox are written for. */
const FIRST_SANDBOX = 'kubedrill-1';

export function manifestOf(object: KubeObject): Manifest {
  const kind = kindOf(object);
  if (!kind) throw new Error(`The manifests hold a ${object.kind}, which kubedrill cannot address.`);
  return { kind, object };
}

/** The objects in a folder of manifests/, in the order of its file names. */
export function readManifests(folder: string, sandbox = FIRST_SANDBOX): Manifest[] {
  const path = packagePath(`manifests/${folder}`);
  // Quoted, since YAML would read a name such as 123 as a number.
  const read = (name: string): string =>
    readFileSync(`${path}/${name}`, 'utf8').replaceAll(FIRST_SANDBOX, `"${sandbox}"`);
  return readdirSync(path)
    .filter((name) => name.endsWith('.yaml'))
    .sort()
    .flatMap((name) => parseAllDocuments(read(name)))
    .map((document) => manifestOf(document.toJS() as KubeObject));
}

export async function apply(cluster: Cluster, { kind, object }: Manifest): Promise<void> {
  await cluster.patch(kind, object.metadata.name, { type: 'apply', body: object });
}
