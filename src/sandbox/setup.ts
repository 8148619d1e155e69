import { type Cluster, unlessMissing } from '../cluster/cluster.ts';
import { kinds } from '../cluster/kinds.ts';
import { KubedrillError } from '../common/errors.ts';
import { isSandbox, SANDBOX_LABEL } from './label.ts';
import { apply, readManifests } from './manifests.ts';
import { type PlatformSettings, settingsAsAnnotations } from './platform/settings.ts';
import { BOT_NAMESPACE } from './role.ts';

async function applyFolder(cluster: Cluster, folder: string): Promise<void> {
  for (const manifest of readManifests(folder)) await apply(cluster, manifest);
}

/** `home` is the cluster as seen from the bot's own namespace. The node policy is applied before the right that it limits. */
export async function setUpCluster(home: Cluster, { nodeDrills }: { nodeDrills: boolean }): Promise<void> {
  await applyFolder(home, 'cluster');
  if (nodeDrills) await applyFolder(home, 'node-drills');
}

/** A reset empties a sandbox, so a namespace that someone else made never becomes one. */
export async function assertCanBecomeSandbox(cluster: Cluster): Promise<void> {
  if (cluster.namespace === BOT_NAMESPACE) {
    throw new KubedrillError(
      'settings',
      `The namespace ${BOT_NAMESPACE} is the bot's own, and cannot be a sandbox. Name another in KUBEDRILL_SANDBOXES.`,
    );
  }
  const existing = await unlessMissing(cluster.get(kinds.namespaces, cluster.namespace));
  if (existing && !isSandbox(existing)) {
    throw new KubedrillError(
      'sandbox',
      `The namespace ${cluster.namespace} already exists and is not a sandbox, so nothing was changed. ` +
        `If all that is in it may be deleted, label it ${SANDBOX_LABEL}=true and run setup again.`,
    );
  }
}

export async function setUpSandbox(cluster: Cluster, settings: PlatformSettings = {}): Promise<void> {
  for (const manifest of readManifests('sandbox', cluster.namespace)) {
    if (manifest.kind === kinds.namespaces) manifest.object.metadata.annotations = settingsAsAnnotations(settings);
    await apply(cluster, manifest);
  }
}
