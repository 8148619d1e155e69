import type { App } from '../app/app.ts';
import { type Cluster, unlessMissing } from '../cluster/cluster.ts';
import { kinds } from '../cluster/kinds.ts';
import { KubedrillError } from '../common/errors.ts';
import { APP_ANNOTATION, appNameOf, isSandbox, SANDBOX_LABEL } from './label.ts';
import { apply, manifestOf, readManifests } from './manifests.ts';
import { writeNotes } from './notes.ts';
import { guardsFor } from './own-app/guards.ts';
import { PROBED_NOTE, UNENFORCED_ANNOTATION } from './own-app/isolation.ts';
import { type Destination, listedEgressPolicy } from './own-app/listed-egress.ts';
import { isKept, isWrittenByKubedrill } from './ownership.ts';
import { type PlatformSettings, settingsAsAnnotations } from './platform/settings.ts';
import { BOT_NAMESPACE } from './role.ts';

/** A team's app, and what an admin allows it. What is not allowed again is taken back. */
export interface OwnAppSetup {
  app: App;
  egress: Destination[];
  allowsUnenforcedPolicies: boolean;
}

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

/** The app that a sandbox was set up for. Undefined if it has not been set up. */
export async function appSetUpIn(cluster: Cluster): Promise<string | undefined> {
  const namespace = await unlessMissing(cluster.get(kinds.namespaces, cluster.namespace));
  const isSetUp =
    namespace?.metadata.annotations?.[APP_ANNOTATION] || (await unlessMissing(cluster.get(kinds.roles, 'kubedrill')));
  return namespace && isSetUp ? appNameOf(namespace) : undefined;
}

/** Deletes the policies of an earlier version of the app, which the new Role does not name. */
async function removeOldPolicies(cluster: Cluster, wanted: string[]): Promise<void> {
  for (const policy of await cluster.list(kinds.networkPolicies, {}, { managedFields: true })) {
    const isOld = !wanted.includes(policy.metadata.name) && isWrittenByKubedrill(policy);
    if (isOld && !isKept(policy, kinds.networkPolicies))
      await cluster.delete(kinds.networkPolicies, policy.metadata.name);
  }
}

export async function setUpSandbox(
  cluster: Cluster,
  settings: PlatformSettings = {},
  own?: OwnAppSetup,
): Promise<void> {
  const annotations = {
    ...settingsAsAnnotations(settings),
    ...(own && { [APP_ANNOTATION]: own.app.name }),
    ...(own?.allowsUnenforcedPolicies && { [UNENFORCED_ANNOTATION]: 'true' }),
  };
  const guards = guardsFor(own?.app, cluster.namespace);
  if (own?.egress.length) guards.push(manifestOf(listedEgressPolicy(own.egress)));
  for (const manifest of guards) {
    if (manifest.kind === kinds.namespaces) manifest.object.metadata.annotations = annotations;
    await apply(cluster, manifest);
  }
  if (!own) return;
  const policies = [...guards.map(({ object }) => object), ...own.app.objects].filter(
    ({ kind }) => kind === 'NetworkPolicy',
  );
  await removeOldPolicies(
    cluster,
    policies.map(({ metadata }) => metadata.name),
  );
  await writeNotes(cluster, { [PROBED_NOTE]: null });
}
