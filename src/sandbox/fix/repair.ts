import { setTimeout as sleep } from 'node:timers/promises';
import type { Scenario } from '../../catalog/drill.ts';
import type { Cluster } from '../../cluster/cluster.ts';
import { kinds } from '../../cluster/kinds.ts';
import type { Pod } from '../../cluster/objects.ts';
import { hasCode } from '../../common/errors.ts';
import { failedChecks } from '../evidence-checks.ts';
import { appProblems } from '../health.ts';
import type { Installation } from '../installation.ts';
import type { Repair } from '../sandbox.ts';
import { markTraffic, readTraffic } from '../traffic.ts';
import { poorFixes } from './poor-fixes.ts';
import { restore } from './restore.ts';

/** Longer than a container lives under a failing liveness probe. */
const STEADY_MS = 10_000;
const POLL_MS = 1000;

/** Changes whenever a long-running container is restarted or replaced. */
async function runningContainers(cluster: Cluster): Promise<string> {
  const pods = await cluster.list<Pod>(kinds.pods, {
    labelSelector: '!batch.kubernetes.io/job-name',
    fieldSelector: 'status.phase=Running',
  });
  return pods.flatMap(({ status }) => status?.containerStatuses?.map(({ containerID }) => containerID) ?? []).join();
}

/** Judges a fix by the state of the app alone, so that any way of fixing it counts. */
export function repairOf(
  cluster: Cluster,
  installation: Installation,
  scenario: Scenario,
): Omit<Repair, 'noteDiagnosis'> {
  async function problems(): Promise<string[]> {
    const [general, poor, failed] = await Promise.all([
      appProblems(cluster, installation),
      poorFixes(cluster, installation),
      failedChecks(cluster, scenario.mended),
    ]);
    return [...failed.map(({ otherwise }) => otherwise), ...poor, ...general];
  }

  async function staysHealthy(signal: AbortSignal): Promise<boolean> {
    if ((await problems()).length > 0) return false;
    const [mark, containers] = await Promise.all([markTraffic(cluster, installation.app), runningContainers(cluster)]);
    for (const until = Date.now() + STEADY_MS; Date.now() < until;) {
      await sleep(POLL_MS, undefined, { signal });
      if ((await problems()).length > 0 || (await runningContainers(cluster)) !== containers) return false;
    }
    const { requests } = await readTraffic(cluster, installation.app, mark);
    return requests.length > 0 && requests.every(({ ok }) => ok);
  }

  return {
    problems,
    restore: (reference) => restore(cluster, installation, reference),
    async recovered(signal) {
      for (;;) {
        const began = Date.now();
        const steady = await staysHealthy(signal).catch((error: unknown) => {
          // An API server that has just restarted refuses every request for a moment.
          if (hasCode(error, 'cluster') || hasCode(error, 'unreachable')) return false;
          throw error;
        });
        if (steady) return { steadyForMs: Date.now() - began };
        await sleep(POLL_MS, undefined, { signal });
      }
    },
  };
}
