import { type App, capitalTitle } from '../app/app.ts';
import { type Cluster, unlessMissing } from '../cluster/cluster.ts';
import { kinds } from '../cluster/kinds.ts';
import type { Pod } from '../cluster/objects.ts';
import { KubedrillError, messageOf } from '../common/errors.ts';
import { describeBlockers, findBlockers, recentWarnings } from './blockers.ts';
import { appProblems, unreadyWorkloads } from './health.ts';
import { type Installation, planInstallation } from './installation.ts';
import { requireSandbox } from './label.ts';
import { apply, type Manifest } from './manifests.ts';
import { undoNodeChanges } from './nodes.ts';
import { layHistory } from './noise/history.ts';
import { withoutKubedrillEdits } from './ownership.ts';
import { KINDS_WITH_PODS } from './platform/adapt.ts';
import { isPolicyRefusal } from './platform/admission.ts';
import { adviceFor } from './platform/advice.ts';
import { type PlatformSettings, settingsFor } from './platform/settings.ts';
import { SWEPT_KINDS, Sweep } from './sweep.ts';
import { pollUntilEmpty, retry, waitOrThrow } from './wait.ts';

const TEAR_DOWN = { timeoutMs: 90_000 };
/** Allows for a first pull of the images, and a first volume. */
const START = { timeoutMs: 180_000 };
/** A start that takes longer than this is checked for blockers. */
const USUAL_START_MS = 3000;
/** Longer than a quota takes to notice deleted pods, or a pull to be tried again. */
const BLOCKED_MS = 27_000;

/** The app's objects in the order in which they start: all but the workloads, and then each group of components. */
function startGroups({ app, manifests }: Installation): Manifest[][] {
  const orderOf = ({ kind, object }: Manifest): number =>
    KINDS_WITH_PODS.includes(kind) ? (app.components[object.metadata.name]?.startOrder ?? 1) : 0;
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

function didNotStart({ namespace }: Cluster, app: App, reason: string): KubedrillError {
  return new KubedrillError(
    'sandbox',
    `${capitalTitle(app)} in ${namespace} did not start: ${reason}. ${adviceFor(reason)}`,
  );
}

/** Waits until nothing is outstanding. It gives up early if the cluster keeps refusing, and then gives its reason. */
async function awaitStart(cluster: Cluster, app: App, outstanding: () => Promise<string[]>): Promise<void> {
  const began = Date.now();
  let blockedSince = new Map<string, number>();
  const left = await pollUntilEmpty(async () => {
    const problems = await outstanding();
    if (problems.length === 0 || Date.now() - began < USUAL_START_MS) return problems;
    const blockers = await findBlockers(cluster);
    blockedSince = new Map(blockers.map(({ subject }) => [subject, blockedSince.get(subject) ?? Date.now()]));
    const lasting = blockers.filter(({ subject }) => Date.now() - (blockedSince.get(subject) ?? 0) >= BLOCKED_MS);
    if (lasting.length > 0) throw didNotStart(cluster, app, describeBlockers(lasting));
    return problems;
  }, START);
  if (left.length === 0) return;
  const warnings = await recentWarnings(cluster, 3).catch(() => []);
  throw didNotStart(cluster, app, [...left, ...warnings].join('; '));
}

async function rebuild(
  cluster: Cluster,
  app: App,
  plan: () => Promise<Installation>,
  keepData: boolean,
): Promise<Installation> {
  const failure = `${capitalTitle(app)} in ${cluster.namespace} did not start`;
  const install = (manifest: Manifest, prepare?: typeof clear): Promise<void> =>
    retry(failure, async () => {
      await prepare?.(cluster, manifest);
      await apply(cluster, manifest);
    }).catch((error: unknown) => {
      throw isPolicyRefusal(error) ? didNotStart(cluster, app, messageOf(error)) : error;
    });

  const sweep = new Sweep(cluster, { keptClaim: keepData ? app.data?.claim : undefined });
  await waitOrThrow(`Could not empty ${cluster.namespace}`, () => sweep.pass(), TEAR_DOWN);
  const installation = await retry(failure, plan);
  const [settings = [], ...groups] = startGroups(installation);
  for (const manifest of settings) await install(manifest, clear);
  const latest = new Map<Manifest, Manifest>();
  await Promise.all(
    groups.flat().map(async (manifest) => {
      const { noise } = app;
      // If the cluster refuses the history, installing the workload gives the reason.
      if (noise) latest.set(manifest, await layHistory(cluster, manifest, noise, Math.random).catch(() => manifest));
    }),
  );
  for (const group of groups) {
    await Promise.all(group.map((manifest) => install(latest.get(manifest) ?? manifest)));
    if (group !== groups.at(-1)) await awaitStart(cluster, app, () => unreadyWorkloads(cluster, app, group));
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
  const plan = (): Promise<Installation> => planInstallation(cluster, namespace, app, settingsFor(namespace, settings));
  await undoNodeChanges(cluster);
  try {
    return await rebuild(cluster, app, plan, true);
  } catch (error) {
    if (!(await crashesOnItsData(cluster, app))) throw error;
    return rebuild(cluster, app, plan, false);
  }
}
