import { type App, capitalTitle } from '../app/app.ts';
import { type Cluster, hasStatus, unlessMissing } from '../cluster/cluster.ts';
import { kinds } from '../cluster/kinds.ts';
import type { KubeObject, Pod } from '../cluster/objects.ts';
import { messageOf } from '../common/errors.ts';
import { appProblems, unreadyWorkloads } from './health.ts';
import { type Installation, planInstallation } from './installation.ts';
import { requireSandbox } from './label.ts';
import { apply, type Manifest } from './manifests.ts';
import { undoNodeChanges } from './nodes.ts';
import { layHistory } from './noise/history.ts';
import { requireIsolation } from './own-app/isolation.ts';
import { saveApp } from './own-app/saved-app.ts';
import { awaitOwnWorkloads } from './own-app/start-order.ts';
import { withoutKubedrillEdits } from './ownership.ts';
import { KINDS_WITH_PODS } from './platform/adapt.ts';
import { isPolicyRefusal } from './platform/admission.ts';
import { type PlatformSettings, settingsFor } from './platform/settings.ts';
import { awaitStart, didNotStart } from './start.ts';
import { SWEPT_KINDS, Sweep } from './sweep.ts';
import { retry, waitOrThrow } from './wait.ts';

const TEAR_DOWN = { timeoutMs: 90_000 };
/** A Job, such as a migration, starts after the first group, which has the databases. */
const JOB_ORDER = 1.5;

/** The app's objects in the order in which they start: all but the workloads, and then each group of components. */
function startGroups({ app, manifests }: Installation): Manifest[][] {
  const orderOf = ({ kind, object }: Manifest): number => {
    if (kind === kinds.jobs) return JOB_ORDER;
    return KINDS_WITH_PODS.includes(kind) ? (app.components[object.metadata.name]?.startOrder ?? 1) : 0;
  };
  const orders = [...new Set([0, ...manifests.map(orderOf)])].sort((a, b) => a - b);
  return orders.map((order) => manifests.filter((manifest) => orderOf(manifest) === order));
}

/** Removes the old version of one of the app's objects. The sweep skips its kind, since the guards have that kind too. */
async function clear(cluster: Cluster, { kind, object: { metadata } }: Manifest): Promise<void> {
  if (SWEPT_KINDS.includes(kind)) return;
  if (kind !== kinds.serviceAccounts) return unlessMissing(cluster.delete(kind, metadata.name));
  // Platforms add pull secrets and identities to a service account, and those must stay.
  const [account] = await cluster.list(
    kind,
    { fieldSelector: `metadata.name=${metadata.name}` },
    { managedFields: true },
  );
  const body = account && withoutKubedrillEdits(account);
  if (body) await cluster.patch(kind, metadata.name, { type: 'merge', body });
}

/** Deletes everything that a reset installs again. */
export async function emptySandbox(cluster: Cluster, keptClaim?: string): Promise<Sweep> {
  const sweep = new Sweep(cluster, { keptClaim });
  await waitOrThrow(`Could not empty ${cluster.namespace}`, () => sweep.pass(), TEAR_DOWN);
  return sweep;
}

/** The API server's refusal of one of the app's objects. Only a team's can be malformed, or be missing from the Role. */
function isRefusal({ isBuiltIn }: App, error: unknown): boolean {
  return isPolicyRefusal(error) || (!isBuiltIn && hasStatus(error, 400, 403, 422));
}

async function rebuild(
  cluster: Cluster,
  namespace: KubeObject,
  app: App,
  { settings: given, keepData }: { settings: PlatformSettings | undefined; keepData: boolean },
): Promise<Installation> {
  const failure = `${capitalTitle(app)} in ${cluster.namespace} did not start`;
  const explain = async (error: unknown): Promise<never> => {
    throw isRefusal(app, error) ? await didNotStart(cluster, app, messageOf(error)) : error;
  };
  const install = (manifest: Manifest, prepare?: typeof clear): Promise<void> =>
    retry(failure, async () => {
      await prepare?.(cluster, manifest);
      await apply(cluster, manifest);
    }).catch(explain);

  const sweep = await emptySandbox(cluster, keepData ? app.data?.claim : undefined);
  const installation = await retry(failure, () =>
    planInstallation(cluster, namespace, app, settingsFor(namespace, given)),
  );
  if (!app.isBuiltIn) {
    await retry(failure, () => saveApp(cluster, app));
    await retry(failure, () => requireIsolation(cluster, namespace, installation)).catch(explain);
  }
  const [settings = [], ...groups] = startGroups(installation);
  for (const manifest of settings) await install(manifest, clear);
  const latest = new Map<Manifest, Manifest>();
  await Promise.all(
    groups.flat().map(async (manifest) => {
      const { noise } = app;
      // If the cluster refuses the history, installing the workload gives the reason.
      if (noise && manifest.kind !== kinds.jobs)
        latest.set(manifest, await layHistory(cluster, manifest, noise, Math.random).catch(() => manifest));
    }),
  );
  for (const [index, group] of groups.entries()) {
    await Promise.all(group.map((manifest) => install(latest.get(manifest) ?? manifest)));
    if (group === groups.at(-1)) break;
    if (app.isBuiltIn) await awaitStart(cluster, app, () => unreadyWorkloads(cluster, app, group));
    else await awaitOwnWorkloads(cluster, app, groups.slice(0, index + 1).flat(), group === groups.at(-2));
  }
  await awaitStart(cluster, app, () => appProblems(cluster, installation));
  await retry(failure, () => Promise.all([cluster.deleteAll(kinds.events), sweep.noteRepublished()]));
  return installation;
}

async function crashesOnItsData(cluster: Cluster, { data }: App): Promise<boolean> {
  const pod = data && (await unlessMissing(cluster.get<Pod>(kinds.pods, data.pod)));
  return (pod?.status?.containerStatuses?.[0]?.restartCount ?? 0) > 0;
}

/** Makes the namespace equal to the app. It needs no memory of what was broken, and leaves no trace of it. */
export async function reset(cluster: Cluster, app: App, settings: PlatformSettings | undefined): Promise<Installation> {
  const namespace = await retry(`Could not reach ${cluster.namespace}`, () => requireSandbox(cluster));
  await undoNodeChanges(cluster);
  try {
    return await rebuild(cluster, namespace, app, { settings, keepData: true });
  } catch (error) {
    if (!(await crashesOnItsData(cluster, app))) throw error;
    return rebuild(cluster, namespace, app, { settings, keepData: false });
  }
}
