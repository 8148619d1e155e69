import type { App } from '../app/app.ts';
import { type Cluster, hasStatus } from '../cluster/cluster.ts';
import { kinds } from '../cluster/kinds.ts';
import { formatDuration } from '../common/clock.ts';
import { abortable } from './abortable-cluster.ts';
import { appNameOf, requireSandbox, SANDBOX_LABEL, SandboxGone } from './label.ts';
import { type LeaseState, leaseState, tryAcquireLease } from './lease.ts';
import { type AcquireOptions, acquireSandbox } from './live-sandbox.ts';
import { sandboxesThatChangedNodes, undoNodeChanges } from './nodes.ts';
import { savedApp } from './own-app/saved-app.ts';
import { emptySandbox } from './reset.ts';

const IN_USE = 'a round is on, and was left alone';

/** The labelled namespaces, where the credentials may list them, and those that left a change on a node. */
export async function findSandboxes(cluster: Cluster): Promise<string[]> {
  const labelled = await cluster
    .list(kinds.namespaces, { labelSelector: `${SANDBOX_LABEL}=true` })
    .catch((error: unknown) => {
      if (hasStatus(error, 403)) return [];
      throw error;
    });
  return [
    ...new Set([...labelled.map(({ metadata }) => metadata.name), ...(await sandboxesThatChangedNodes(cluster))]),
  ];
}

export interface CleanupOptions extends Pick<AcquireOptions, 'app' | 'platform'> {
  /** The apps that sandboxes may run, besides `app`. One that is missing here is read from its sandbox. */
  ownApps?: App[];
  /** Resets only a sandbox that holds a fault and whose Lease has expired. */
  expiredOnly: boolean;
  /** Asked before a running round is ended. */
  mayEnd(round: string): boolean;
}

function describeRound(cluster: Cluster, { held, since }: LeaseState): string | undefined {
  const age = since === undefined ? '' : `, which began ${formatDuration(cluster.now() - since)} ago`;
  return held ? `the round in ${cluster.namespace}${age}` : undefined;
}

/** The round that is on in a sandbox, in words that give no answer away. */
export async function runningRound(cluster: Cluster): Promise<string | undefined> {
  return describeRound(cluster, await leaseState(cluster));
}

/** With no pods there is no fault, and whoever next has the app's folder installs it again. */
async function emptyWithoutApp(cluster: Cluster, name: string, force: boolean): Promise<string> {
  const lease = await tryAcquireLease(cluster, { force });
  if (!lease) return IN_USE;
  let left: string | undefined;
  try {
    await undoNodeChanges(cluster);
    await emptySandbox(abortable(lease.lost, cluster));
    left = 'empty';
  } finally {
    await lease.release(left);
  }
  return `emptied. ${name} is not in KUBEDRILL_APPS here, so the next round installs it again`;
}

/** Undoes whatever was done to a sandbox, knowing only what the cluster holds. Returns the outcome, as a phrase. */
export async function cleanUp(
  cluster: Cluster,
  { expiredOnly, mayEnd, app: builtIn, ownApps = [], platform }: CleanupOptions,
): Promise<string> {
  let name: string;
  try {
    name = appNameOf(await requireSandbox(cluster));
  } catch (error) {
    if (!(error instanceof SandboxGone)) throw error;
    await undoNodeChanges(cluster);
    return `nothing to reset. ${error.finding}`;
  }
  const lease = await leaseState(cluster);
  const round = describeRound(cluster, lease);
  if (round && (expiredOnly || !mayEnd(round))) return IN_USE;
  if (expiredOnly && lease.left) return 'it holds no fault';
  const app = [builtIn, ...ownApps].find((each) => each.name === name) ?? (await savedApp(cluster, name));
  if (!app) return emptyWithoutApp(cluster, name, !expiredOnly);
  const sandbox = await acquireSandbox(cluster, { force: !expiredOnly, app, platform });
  await sandbox?.release();
  return sandbox ? `reset, and ${app.title} is healthy` : IN_USE;
}
