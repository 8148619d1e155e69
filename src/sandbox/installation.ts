import { randomBytes } from 'node:crypto';
import type { App } from '../app/app.ts';
import { type Cluster, unlessMissing } from '../cluster/cluster.ts';
import { kinds } from '../cluster/kinds.ts';
import type { KubeObject, Secret } from '../cluster/objects.ts';
import { digest } from './digest.ts';
import { appManifests, type Manifest, manifestOf } from './manifests.ts';
import { fillManifests } from './own-app/fill-manifests.ts';
import { adaptObject, type Platform } from './platform/adapt.ts';
import { detectPlatform } from './platform/detect.ts';
import type { PlatformSettings } from './platform/settings.ts';

/** An app as it should be in one sandbox. */
export interface Installation {
  app: App;
  manifests: Manifest[];
  platform: Platform;
  /** What `appVersion` gives. It is the same in every sandbox of a cluster. */
  baseVersion: string;
  /** Begins with the base version, and also changes with what the platform asks of pods, and when an admin supplies a Secret. */
  version: string;
}

function passwordSecret(name: string, password: string): Secret {
  return { apiVersion: 'v1', kind: 'Secret', metadata: { name }, data: { password: btoa(password) } };
}

/** Changes with any manifest or setting, so a sandbox that an older release installed is noticed. */
export function appVersion(app: App, settings: PlatformSettings): string {
  return digest([appManifests(app).version, app.noise, settings]);
}

/** Fits the app to the sandbox's platform. Unless a password is given, its Secrets get a new random one. */
export async function planInstallation(
  cluster: Cluster,
  namespace: KubeObject,
  app: App,
  settings: PlatformSettings,
  password = randomBytes(16).toString('hex'),
): Promise<Installation> {
  const written = appManifests(app).manifests;
  const manifests = app.isBuiltIn ? written : await fillManifests(cluster, written, password);
  const platform = await detectPlatform(cluster, namespace, settings, manifests);
  const baseVersion = appVersion(app, settings);
  return {
    app,
    manifests: [
      ...app.passwordSecrets.map((name) => manifestOf(passwordSecret(name, password))),
      ...manifests.map(({ kind, object }) => ({ kind, object: adaptObject(kind, object, platform) })),
    ],
    platform,
    baseVersion,
    version: `${baseVersion}-${digest(manifests.length === written.length ? platform : [platform, manifests.length])}`,
  };
}

/** The password that the last reset chose, or undefined if it is gone. Trust it only while there is no fault. */
export async function installedPassword(
  cluster: Cluster,
  { passwordSecrets: [name] }: App,
): Promise<string | undefined> {
  if (name === undefined) return '';
  const password = (await unlessMissing(cluster.get<Secret>(kinds.secrets, name)))?.data?.password;
  return password && atob(password);
}

/** When the last reset had emptied the sandbox, on the cluster's own clock: the age of the first object it made. */
export async function installedAt(cluster: Cluster, { manifests: [first] }: Installation): Promise<number> {
  const object = first && (await cluster.get(first.kind, first.object.metadata.name));
  return Date.parse(String(object?.metadata.creationTimestamp));
}
