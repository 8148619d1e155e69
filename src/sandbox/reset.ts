import { type Cluster, unlessMissing } from '../cluster/cluster.ts';
import { kinds } from '../cluster/kinds.ts';
import type { Pod } from '../cluster/objects.ts';
import { KubedrillError, messageOf } from '../errors.ts';
import { describeBlockers, findBlockers, recentWarnings } from './blockers.ts';
import { shopProblems, unreadyWorkloads } from './health.ts';
import { requireSandbox } from './label.ts';
import { apply, type Manifest } from './manifests.ts';
import { undoNodeChanges } from './nodes.ts';
import { withoutKubedrillEdits } from './ownership.ts';
import { isPolicyRefusal } from './platform/admission.ts';
import { adviceFor } from './platform/advice.ts';
import { type PlatformSettings, settingsFor } from './platform/settings.ts';
import { describeShop, type Shop } from './shop.ts';
import { SWEPT, Sweep } from './sweep.ts';
import { insistOnNone, persevere, waitForNone } from './wait.ts';

const TEAR_DOWN = { timeoutMs: 90_000 };
/** Allows for a first pull of the images, and a first volume. */
const START = { timeoutMs: 180_000 };
/** Until then, nobody asks what holds the shop up. */
const USUAL_START_MS = 3000;
/** Longer than a quota takes to notice deleted pods, or a pull to be tried again. */
const BLOCKED_MS = 27_000;

type Wave = 'settings' | 'servers' | 'clients';

/** Clients start after their servers, so that a healthy shop's logs hold no errors to mislead anyone. */
function waveOf({ kind, object }: Manifest): Wave {
  if (kind.group !== 'apps' && kind.group !== 'batch') return 'settings';
  return ['db', 'api', 'web'].includes(object.metadata.name) ? 'servers' : 'clients';
}

/** Makes way for one of the shop's objects that the sweep leaves, as it stands beside the guards or the cluster's own. */
async function clear(cluster: Cluster, { kind, object: { metadata } }: Manifest): Promise<void> {
  if (SWEPT.includes(kind)) return;
  if (kind !== kinds.serviceAccounts) return unlessMissing(cluster.delete(kind, metadata.name));
  // Platforms hang pull secrets and identities on an account, and those must stay.
  const [account] = await cluster.list(
    kind,
    { fieldSelector: `metadata.name=${metadata.name}` },
    { managedFields: true },
  );
  const body = account && withoutKubedrillEdits(account);
  if (body) await cluster.patch(kind, metadata.name, { type: 'merge', body });
}

function didNotStart({ namespace }: Cluster, reason: string): KubedrillError {
  return new KubedrillError('sandbox', `The shop in ${namespace} did not start: ${reason}. ${adviceFor(reason)}`);
}

/** Waits until nothing is outstanding. It gives up early if the cluster keeps refusing, and then gives its reason. */
async function awaitStart(cluster: Cluster, outstanding: () => Promise<string[]>): Promise<void> {
  const began = Date.now();
  let blockedSince = new Map<string, number>();
  const left = await waitForNone(async () => {
    const problems = await outstanding();
    if (problems.length === 0 || Date.now() - began < USUAL_START_MS) return problems;
    const blockers = await findBlockers(cluster);
    blockedSince = new Map(blockers.map(({ subject }) => [subject, blockedSince.get(subject) ?? Date.now()]));
    const lasting = blockers.filter(({ subject }) => Date.now() - (blockedSince.get(subject) ?? 0) >= BLOCKED_MS);
    if (lasting.length > 0) throw didNotStart(cluster, describeBlockers(lasting));
    return problems;
  }, START);
  if (left.length === 0) return;
  const warnings = await recentWarnings(cluster, 3).catch(() => []);
  throw didNotStart(cluster, [...left, ...warnings].join('; '));
}

async function rebuild(cluster: Cluster, describe: () => Promise<Shop>, keepData: boolean): Promise<Shop> {
  const failure = `The shop in ${cluster.namespace} did not start`;
  const install = (manifest: Manifest, prepare?: typeof clear): Promise<void> =>
    persevere(failure, async () => {
      await prepare?.(cluster, manifest);
      await apply(cluster, manifest);
    }).catch((error: unknown) => {
      throw isPolicyRefusal(error) ? didNotStart(cluster, messageOf(error)) : error;
    });

  const sweep = new Sweep(cluster, { keepData });
  await insistOnNone(`Could not empty ${cluster.namespace}`, () => sweep.pass(), TEAR_DOWN);
  const shop = await persevere(failure, describe);
  const wave = (name: Wave): Manifest[] => shop.manifests.filter((manifest) => waveOf(manifest) === name);
  for (const manifest of wave('settings')) await install(manifest, clear);
  await Promise.all(wave('servers').map((manifest) => install(manifest)));
  await awaitStart(cluster, () => unreadyWorkloads(cluster, wave('servers')));
  await Promise.all(wave('clients').map((manifest) => install(manifest)));
  await awaitStart(cluster, () => shopProblems(cluster, shop));
  await persevere(failure, () => Promise.all([cluster.deleteAll(kinds.events), sweep.noteRepublished()]));
  return shop;
}

async function databaseCrashes(cluster: Cluster): Promise<boolean> {
  const pod = await unlessMissing(cluster.get<Pod>(kinds.pods, 'db-0'));
  return (pod?.status?.containerStatuses?.[0]?.restartCount ?? 0) > 0;
}

/** Makes the namespace equal to the shop. It needs no memory of what was broken, and leaves no trace of it. */
export async function reset(cluster: Cluster, settings: PlatformSettings | undefined): Promise<Shop> {
  const namespace = await persevere(`Could not reach ${cluster.namespace}`, () => requireSandbox(cluster));
  const describe = (): Promise<Shop> => describeShop(cluster, namespace, settingsFor(namespace, settings));
  await undoNodeChanges(cluster);
  try {
    return await rebuild(cluster, describe, true);
  } catch (error) {
    if (!(await databaseCrashes(cluster))) throw error;
    return rebuild(cluster, describe, false);
  }
}
