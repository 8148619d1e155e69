import { rmSync } from 'node:fs';
import { fillExamples } from '../app/app.ts';
import { toScenario } from '../catalog/drill.ts';
import { saveOutcome } from '../catalog/verified.ts';
import type { Cluster } from '../cluster/cluster.ts';
import { formatDuration } from '../common/clock.ts';
import { hasCode, messageOf } from '../common/errors.ts';
import { isAlwaysRecorded } from '../game/drill-selection.ts';
import { recordingFile } from '../sandbox/drill-recordings.ts';
import { isServerTrouble } from '../sandbox/failed-drills.ts';
import { InjectionError } from '../sandbox/inject.ts';
import { acquireSandbox } from '../sandbox/live-sandbox.ts';
import { awaitBaseline } from '../sandbox/measure/baseline.ts';
import type { PlatformSettings } from '../sandbox/platform/settings.ts';
import type { Stage } from '../sandbox/sandbox.ts';
import { recordScenario, type VerificationRun, verifyLive, verifyRecording } from '../sandbox/verify.ts';
import type { Shutdown } from './shutdown.ts';
import { nameOf, type Target } from './verify-targets.ts';

export interface Result {
  /** "left out" is a shipped drill that does not work on a team's app, which is no fault of either. */
  status: 'ok' | 'FAILED' | 'skipped' | 'left out';
  detail: string;
  pageMs?: number;
  /** Why no further drill can be tried in that sandbox. */
  whyUnusable?: string;
}

export interface Verification extends Shutdown {
  clusters: Cluster[];
  platform: PlatformSettings;
  record: boolean;
  /** Also says what the cluster showed when a drill is left out. */
  explains: boolean;
}

function explain(error: unknown, { drill }: Target): string {
  const more = error instanceof InjectionError ? ` ${error.detail}\n${error.report}` : '';
  return fillExamples(`${messageOf(error)}${more}`.trimEnd(), drill.app);
}

/** Notes that a drill does not work on this victim of a team's app. Undefined if the error does not show that. */
function leaveOut(error: unknown, target: Target, { stop, explains }: Verification): Result | undefined {
  const { drill, victim } = target;
  const detail = explain(error, target);
  const [reason = ''] = detail.split('\n');
  const isAboutTheDrill = hasCode(error, 'drill') || hasCode(error, 'refused');
  if (drill.app.isBuiltIn || stop.aborted || !isAboutTheDrill || isServerTrouble(reason)) return undefined;
  saveOutcome(drill.app, nameOf(target), { leftOut: reason });
  rmSync(recordingFile(drill, victim), { force: true });
  return drill.isShipped ? { status: 'left out', detail: explains ? detail : reason } : { status: 'FAILED', detail };
}

async function inSandbox(target: Target, cluster: Cluster, verification: Verification): Promise<Result> {
  const { drill, victim } = target;
  const { app } = drill;
  const { clusters, platform, record, stop: signal, outOfTime } = verification;
  const started = Date.now();
  const neighbours = clusters.filter((other) => other !== cluster);
  const sandbox = await acquireSandbox(cluster, { app, neighbours, outOfTime, platform }).catch((error: unknown) => {
    if (hasCode(error, 'sandbox')) return error;
    throw error;
  });
  if (!sandbox)
    return {
      status: 'FAILED',
      detail: `${cluster.namespace} is in use by a round or another verify.`,
      whyUnusable: 'no sandbox was free',
    };
  if (sandbox instanceof Error)
    return { status: 'FAILED', detail: explain(sandbox, target), whyUnusable: `${app.title} did not start` };
  const acquireMs = Date.now() - started;
  let run: VerificationRun;
  try {
    const scenario = toScenario(drill, victim, cluster.namespace);
    const reason = await sandbox.reserve(scenario);
    if (reason) return { status: 'skipped', detail: reason };
    if (record) await awaitBaseline(cluster, app, signal);
    const onShow = record ? (shown: Stage) => recordScenario(shown, scenario, signal) : undefined;
    run = await verifyLive(sandbox, drill, scenario, { signal, onShow });
    if (!app.isBuiltIn) saveOutcome(app, nameOf(target), { page: run.page });
  } finally {
    await sandbox.release();
  }
  const pageMs = acquireMs + run.evidenceMs;
  const page = app.isBuiltIn ? 'page' : `page "${app.pages[run.page].title}"`;
  return {
    status: 'ok',
    pageMs,
    detail: `${page} after ${formatDuration(pageMs)}, ${formatDuration(Date.now() - started)} in all`,
  };
}

/** Tries one drill on one victim. It never rejects. */
export async function verifyTarget(target: Target, cluster: Cluster, verification: Verification): Promise<Result> {
  const { drill, victim } = target;
  try {
    if (drill.alertProblem) return { status: 'FAILED', detail: drill.alertProblem };
    if (!isAlwaysRecorded(drill)) return await inSandbox(target, cluster, verification);
    await verifyRecording(drill, victim, cluster.namespace);
    return { status: 'ok', detail: 'its recording holds the evidence; this fault is never injected' };
  } catch (error) {
    if (verification.stop.aborted && !drill.app.isBuiltIn)
      return { status: 'skipped', detail: 'stopped before its end' };
    return leaveOut(error, target, verification) ?? { status: 'FAILED', detail: explain(error, target) };
  }
}
