import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';
import type { App } from '../../app/app.ts';
import { breachesOf } from '../../app/manifest-rules.ts';
import { CUSTOMER_CODE } from '../../app/own-pods.ts';
import { APP_QUOTA, CUSTOMER } from '../../app/reserved.ts';
import { type Cluster, unlessMissing } from '../../cluster/cluster.ts';
import { kinds } from '../../cluster/kinds.ts';
import type { Lease } from '../../cluster/objects.ts';
import { GENERATED, secretValues } from './fill-manifests.ts';

// The reaper has no app folders. So each reset leaves a copy of the app in the sandbox, in a Lease that nobody holds.

const NAME = 'kubedrill-app';
/** Another release may shape an app differently. It must then use another key. */
const KEY = 'kubedrill.io/app-1';
/** Kubernetes allows 256 KiB of annotations. */
const MOST_CHARACTERS = 250_000;

function holdsSecretValues({ objects }: App): boolean {
  const values = objects.filter(({ kind }) => kind === kinds.secrets.kind).flatMap(secretValues);
  return values.some(([, value]) => value.length > 0 && !value.includes(GENERATED));
}

/** Players can read a Lease, so an app whose folder has a Secret's value is not saved. Nor is a very large one. */
export async function saveApp(cluster: Cluster, app: App): Promise<void> {
  const params = { [constants.BROTLI_PARAM_QUALITY]: 5 };
  const packed = brotliCompressSync(JSON.stringify({ ...app, folder: '' }), { params }).toString('base64');
  const annotations: Record<string, string> =
    packed.length > MOST_CHARACTERS || holdsSecretValues(app) ? {} : { [KEY]: packed };
  const body: Lease = { apiVersion: 'coordination.k8s.io/v1', kind: 'Lease', metadata: { name: NAME, annotations } };
  await cluster.patch(kinds.leases, NAME, { type: 'apply', body });
}

/** Undefined if there is no sound copy of this app. It is held to the same rules as a folder, since an admin may install it. */
export async function savedApp(cluster: Cluster, name: string): Promise<App | undefined> {
  const packed = (await unlessMissing(cluster.get(kinds.leases, NAME)))?.metadata.annotations?.[KEY];
  if (!packed) return undefined;
  try {
    const json = brotliDecompressSync(Buffer.from(packed, 'base64'), { maxOutputLength: 2 ** 25 }).toString();
    const app = JSON.parse(json) as App;
    return app.name === name && app.objects.every(isSafeToInstall)
      ? { ...app, isBuiltIn: false, code: CUSTOMER_CODE }
      : undefined;
  } catch {
    return undefined;
  }
}

/** The loader's own objects have reserved names, and the quota is of a kind that a folder may not have. */
function isSafeToInstall(object: App['objects'][number]): boolean {
  if (object.kind === kinds.resourceQuotas.kind) return object.metadata.name === APP_QUOTA;
  const name = object.metadata.name === CUSTOMER ? 'renamed' : object.metadata.name;
  return breachesOf({ ...object, metadata: { ...object.metadata, name } }).length === 0;
}
