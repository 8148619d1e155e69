import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { type Cluster, unlessMissing } from '../cluster/cluster.ts';
import { kinds } from '../cluster/kinds.ts';
import type { ConfigMap, KubeObject, Secret } from '../cluster/objects.ts';
import { packagePath } from '../paths.ts';
import { digest } from './digest.ts';
import { type Manifest, manifestOf, readManifests } from './manifests.ts';
import { adaptObject, type Platform } from './platform/adapt.ts';
import { detectPlatform } from './platform/detect.ts';
import type { PlatformSettings } from './platform/settings.ts';

/** The practice shop as it should be in one sandbox. */
export interface Shop {
  manifests: Manifest[];
  platform: Platform;
  /** What `shopVersion` gives. It is the same in every sandbox of a cluster. */
  baseVersion: string;
  /** Begins with the base version, and also changes with what the platform asks of pods. */
  version: string;
}

export const DATA_CLAIM = 'data-db-0';
const CODE = 'shop-code';
const PASSWORD_SECRETS = ['postgres', 'db-credentials'] as const;

function code(): ConfigMap {
  const folder = packagePath('dist/shop');
  const files = readdirSync(folder).map((name) => [name, readFileSync(`${folder}/${name}`, 'utf8')] as const);
  return { apiVersion: 'v1', kind: 'ConfigMap', metadata: { name: CODE }, data: Object.fromEntries(files) };
}

function passwordSecret(name: string, password: string): Secret {
  return { apiVersion: 'v1', kind: 'Secret', metadata: { name }, data: { password: btoa(password) } };
}

let stock: { manifests: Manifest[]; version: string } | undefined;

/** The shop as it is shipped: without its password, and not adapted to any cluster. */
export function stockShop(): { manifests: Manifest[]; version: string } {
  if (!stock) {
    const manifests = [manifestOf(code()), ...readManifests('shop')];
    stock = { manifests, version: digest(manifests) };
  }
  return stock;
}

/** Changes with any manifest or setting, so a sandbox that an older release installed is noticed. */
export function shopVersion(settings: PlatformSettings): string {
  return digest([stockShop().version, settings]);
}

/** Fits the shop to the sandbox's platform. Unless one is given, the database gets a new random password. */
export async function describeShop(
  cluster: Cluster,
  namespace: KubeObject,
  settings: PlatformSettings,
  password = randomBytes(16).toString('hex'),
): Promise<Shop> {
  const { manifests } = stockShop();
  const platform = await detectPlatform(cluster, namespace, settings, manifests);
  const baseVersion = shopVersion(settings);
  return {
    manifests: [
      ...PASSWORD_SECRETS.map((name) => manifestOf(passwordSecret(name, password))),
      ...manifests.map(({ kind, object }) => ({ kind, object: adaptObject(kind, object, platform) })),
    ],
    platform,
    baseVersion,
    version: `${baseVersion}-${digest(platform)}`,
  };
}

/** The password that the last reset chose. It can be trusted only while the shop holds no fault. */
export async function installedPassword(cluster: Cluster): Promise<string | undefined> {
  const password = (await unlessMissing(cluster.get<Secret>(kinds.secrets, PASSWORD_SECRETS[0])))?.data?.password;
  return password && atob(password);
}

/** When the last reset had emptied the sandbox, on the cluster's own clock. */
export async function installedAt(cluster: Cluster): Promise<number> {
  return Date.parse(String((await cluster.get(kinds.configMaps, CODE)).metadata.creationTimestamp));
}
