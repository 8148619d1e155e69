import type { App } from '../../app/app.ts';
import type { Cluster } from '../../cluster/cluster.ts';
import { readHistory } from '../traffic.ts';
import { pollUntilEmpty } from '../wait.ts';

const [MIN_BASELINE_MS, MAX_BASELINE_MS] = [12_000, 28_000];

/**
 * Lets a freshly installed app run before a fault that will be recorded, so that the graphs begin with a healthy stretch.
 * Its length is random, or it would date the fault.
 */
export async function awaitBaseline(cluster: Cluster, app: App, signal?: AbortSignal): Promise<void> {
  const wantedMs = MIN_BASELINE_MS + Math.random() * (MAX_BASELINE_MS - MIN_BASELINE_MS);
  await pollUntilEmpty(
    async () => {
      const [oldest] = (await readHistory(cluster, app, undefined)).requests;
      return (oldest?.agoMs ?? 0) < wantedMs ? ['the baseline'] : [];
    },
    { timeoutMs: wantedMs, signal },
  );
}
