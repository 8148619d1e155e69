import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Cluster, hasStatus, unlessMissing } from '../cluster/cluster.ts';
import { kinds } from '../cluster/kinds.ts';
import type { Lease } from '../cluster/objects.ts';
import { KubedrillError } from '../common/errors.ts';

const NAME = 'kubedrill-claim';
/** The version of the app that the last reset installed. It is absent while a fault may be in place. */
const CLEAN_ANNOTATION = 'kubedrill.io/shop';
const DURATION_SECONDS = 60;
const RENEW_MS = 5000;
const THIS_PROCESS = randomUUID().slice(0, 8);

/** The Lease on one sandbox. It expires by itself if this process dies. */
export interface SandboxLease {
  /** The version of the app that was there, if the last holder had reset it. */
  readonly found: string | undefined;
  /** Aborts if the sandbox is deleted, or another process has taken it over. */
  readonly lost: AbortSignal;
  /** Throws unless the sandbox is still ours. */
  renew(): Promise<void>;
  release(appVersion: string | undefined): Promise<void>;
}

export interface LeaseOptions {
  /** An id shared with this bot's earlier processes. Those are dead, so their Leases can be taken at once. */
  lineage?: string | undefined;
  /** Takes the sandbox even from a live holder. */
  force?: boolean;
}

export interface LeaseState {
  held: boolean;
  /** When it was last taken, in epoch milliseconds. Older releases did not note that. */
  since: number | undefined;
  /** The version of the app, if the last holder reset it. */
  left: string | undefined;
}

/** The API server demands six decimals. */
function microTime(milliseconds: number): string {
  return new Date(milliseconds).toISOString().replace('Z', '000Z');
}

function stateOf(lease: Lease | undefined, now: number, { lineage }: LeaseOptions): LeaseState {
  const { holderIdentity, acquireTime, renewTime, leaseDurationSeconds = 0 } = lease?.spec ?? {};
  const [holderLineage, holderProcess] = holderIdentity?.split('/') ?? [];
  const isDead = holderLineage === lineage && holderProcess !== THIS_PROCESS;
  return {
    held: !!holderIdentity && !isDead && Date.parse(String(renewTime)) + leaseDurationSeconds * 1000 > now,
    since: acquireTime ? Date.parse(String(acquireTime)) : undefined,
    left: lease?.metadata.annotations?.[CLEAN_ANNOTATION],
  };
}

export async function leaseState(cluster: Cluster, options: LeaseOptions = {}): Promise<LeaseState> {
  return stateOf(await unlessMissing(cluster.get<Lease>(kinds.leases, NAME)), cluster.now(), options);
}

/** Takes the sandbox's Lease. Undefined when someone else holds it, or takes it first. */
export async function tryAcquireLease(cluster: Cluster, options: LeaseOptions = {}): Promise<SandboxLease | undefined> {
  const holderIdentity = [options.lineage ?? 'cli', THIS_PROCESS, randomUUID().slice(0, 8)].join('/');
  const now = microTime(cluster.now());
  const spec = { holderIdentity, leaseDurationSeconds: DURATION_SECONDS, acquireTime: now, renewTime: now };
  const existing = await unlessMissing(cluster.get<Lease>(kinds.leases, NAME));
  const { held, left } = stateOf(existing, cluster.now(), options);
  if (held && !options.force) return undefined;
  try {
    if (existing) {
      const resourceVersion = options.force ? undefined : existing.metadata.resourceVersion;
      const metadata = { resourceVersion, annotations: { [CLEAN_ANNOTATION]: null } };
      await cluster.patch(kinds.leases, NAME, { type: 'merge', body: { metadata, spec } });
    } else {
      const lease = { apiVersion: 'coordination.k8s.io/v1', kind: 'Lease', metadata: { name: NAME }, spec };
      await cluster.create(kinds.leases, lease);
    }
  } catch (error) {
    if (hasStatus(error, 409)) return undefined;
    throw error;
  }
  return hold(cluster, holderIdentity, left);
}

function hold(cluster: Cluster, holder: string, found: string | undefined): SandboxLease {
  const lost = new AbortController();

  async function whileHolding(changes: Record<string, unknown>): Promise<void> {
    const body = [
      { op: 'test', path: '/spec/holderIdentity', value: holder },
      ...Object.entries(changes).map(([path, value]) => ({ op: 'add', path, value })),
    ];
    await cluster.patch(kinds.leases, NAME, { type: 'json', body }).catch(async (error: unknown) => {
      if (!hasStatus(error, 404, 422) && !(hasStatus(error, 403) && (await staysForbidden()))) throw error;
      clearInterval(timer);
      const message = `The sandbox ${cluster.namespace} was deleted, or taken over by another process.`;
      lost.abort(new KubedrillError('sandbox', message));
      throw lost.signal.reason;
    });
  }

  /** A deleted namespace takes the Role with it. But an API server that has just started also refuses, for a moment. */
  async function staysForbidden(): Promise<boolean> {
    await sleep(RENEW_MS);
    return cluster.get(kinds.leases, NAME).then(
      () => false,
      (error: unknown) => hasStatus(error, 403, 404),
    );
  }

  const renew = (): Promise<void> => whileHolding({ '/spec/renewTime': microTime(cluster.now()) });
  // One missed renewal costs nothing, and a lost Lease is reported through the signal.
  const timer = setInterval(() => renew().catch(() => undefined), RENEW_MS).unref();

  return {
    found,
    lost: lost.signal,
    renew,
    async release(appVersion) {
      clearInterval(timer);
      if (lost.signal.aborted) return;
      const annotations = appVersion ? { [CLEAN_ANNOTATION]: appVersion } : {};
      await whileHolding({ '/spec/holderIdentity': '', '/metadata/annotations': annotations });
    },
  };
}
