import { type App, capitalTitle } from '../app/app.ts';
import type { Cluster } from '../cluster/cluster.ts';
import { KubedrillError } from '../common/errors.ts';
import { describeBlockers, findBlockers, recentWarnings } from './blockers.ts';
import { explainStartFailure, hopelessCrash } from './own-app/start-failure.ts';
import { adviceFor } from './platform/advice.ts';
import { pollUntilEmpty } from './wait.ts';

/** Allows for a first pull of the images, and a first volume. */
const START = { timeoutMs: 180_000 };
/** A start that takes longer than this is checked for blockers. */
const USUAL_START_MS = 3000;
/** Longer than a quota takes to notice deleted pods, or a pull to be tried again. */
const BLOCKED_MS = 27_000;

export async function didNotStart(cluster: Cluster, app: App, reason: string): Promise<KubedrillError> {
  const advice = app.isBuiltIn ? adviceFor(reason) : await explainStartFailure(cluster, app, reason);
  const message = `${capitalTitle(app)} in ${cluster.namespace} did not start: ${reason}. ${advice}`;
  return new KubedrillError('sandbox', message.replace('. \n', '.\n'));
}

/** Waits until nothing is outstanding. It gives up early if the cluster keeps refusing, and then gives its reason. */
export async function awaitStart(cluster: Cluster, app: App, outstanding: () => Promise<string[]>): Promise<void> {
  const began = Date.now();
  let blockedSince = new Map<string, number>();
  const left = await pollUntilEmpty(async () => {
    const problems = await outstanding();
    if (problems.length === 0 || Date.now() - began < USUAL_START_MS) return problems;
    const crash = !app.isBuiltIn && (await hopelessCrash(cluster, app));
    if (crash) throw await didNotStart(cluster, app, crash);
    const blockers = await findBlockers(cluster);
    blockedSince = new Map(blockers.map(({ subject }) => [subject, blockedSince.get(subject) ?? Date.now()]));
    const lasting = blockers.filter(({ subject }) => Date.now() - (blockedSince.get(subject) ?? 0) >= BLOCKED_MS);
    if (lasting.length > 0) throw await didNotStart(cluster, app, describeBlockers(lasting));
    return problems;
  }, START);
  if (left.length === 0) return;
  const warnings = await recentWarnings(cluster, 3).catch(() => []);
  throw await didNotStart(cluster, app, [...left, ...warnings].join('; '));
}
