import { readdirSync, readFileSync } from 'node:fs';
import { parseAllDocuments } from 'yaml';
import { APP_FILE, type App } from '../app/app.ts';
import type { Cluster } from '../cluster/cluster.ts';
import { type Kind, kindOf } from '../cluster/kinds.ts';
import type { KubeObject } from '../cluster/objects.ts';
import { packagePath } from '../common/paths.ts';
import { digest } from './digest.ts';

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

/** The objects in a folder of manifests/, for this sandbox, in the order of the files' names. */
export function readManifests(name: string, sandbox = FIRST_SANDBOX): Manifest[] {
  const folder = packagePath(`manifests/${name}`);
  // Quoted, since YAML would read a name such as 123 as a number.
  const read = (file: string): string =>
    readFileSync(`${folder}/${file}`, 'utf8').replaceAll(FIRST_SANDBOX, `"${sandbox}"`);
  return readdirSync(folder)
    .filter((file) => file.endsWith('.yaml') && file !== APP_FILE)
    .sort()
    .flatMap((file) => parseAllDocuments(read(file)))
    .map((document) => manifestOf(document.toJS() as KubeObject));
}

/** The files of the app's programs, by name. */
export function codeOf({ code }: App): Record<string, string> {
  const folder = code && packagePath(code.folder);
  const names = folder ? readdirSync(folder) : [];
  return Object.fromEntries(names.map((name) => [name, readFileSync(`${folder}/${name}`, 'utf8')]));
}

export interface AppManifests {
  /** Those in the app's folder. */
  written: Manifest[];
  /** Those, and the ConfigMap with the app's code. */
  manifests: Manifest[];
  version: string;
}

const alreadyRead = new WeakMap<App, AppManifests>();

/** An app's objects as they are written: without passwords, and not fitted to any cluster. */
export function appManifests(app: App): AppManifests {
  const known = alreadyRead.get(app);
  if (known) return known;
  const written = app.objects.map(manifestOf);
  const code = app.code && {
    apiVersion: 'v1',
    kind: 'ConfigMap',
    metadata: { name: app.code.configMap },
    data: codeOf(app),
  };
  const manifests = code ? [manifestOf(code), ...written] : written;
  const read = { written, manifests, version: digest(manifests) };
  alreadyRead.set(app, read);
  return read;
}

export async function apply(cluster: Cluster, { kind, object }: Manifest): Promise<void> {
  await cluster.patch(kind, object.metadata.name, { type: 'apply', body: object });
}
