import { setTimeout as sleep } from 'node:timers/promises';
import { capitalTitle, type Symptom } from '../app/app.ts';
import { type Drill, type Scenario, toScenario } from '../catalog/drill.ts';
import type { Cluster } from '../cluster/cluster.ts';
import { kinds } from '../cluster/kinds.ts';
import type { Pod } from '../cluster/objects.ts';
import { recordedCluster } from '../cluster/recorded-cluster.ts';
import { saveRecording } from '../cluster/recording-file.ts';
import { KubedrillError } from '../common/errors.ts';
import { runKubectl } from '../kubectl/kubectl.ts';
import { makeRecording } from '../kubectl/make-recording.ts';
import { type DrillRecording, recordingFile, stageRecording } from './drill-recordings.ts';
import { reportOn } from './failure-report.ts';
import { missingEvidence } from './inject.ts';
import { whyNoMetrics } from './needs.ts';
import { sourcesOf } from './recording-sources.ts';
import type { Repair, Sandbox, Stage } from './sandbox.ts';
import { pollUntilEmpty, waitOrThrow } from './wait.ts';

const RECOVERY_MS = 150_000;
const METRICS = { timeoutMs: 30_000 };
const RESTORE = /^\/?(?:drill )?restore (.+)$/;

export interface VerificationRun {
  /** From the first injected command until the page could go out. */
  evidenceMs: number;
  page: Symptom;
}

/** Waits for a first sample of each steady pod, so that `top` works on the recording. */
async function awaitMetrics(cluster: Cluster): Promise<void> {
  if (await whyNoMetrics(cluster)) return;
  await pollUntilEmpty(async () => {
    const [pods, samples] = await Promise.all([cluster.list<Pod>(kinds.pods), cluster.list(kinds.podMetrics)]);
    return pods
      .filter(({ status }) => status?.containerStatuses?.every(({ started, restartCount }) => started && !restartCount))
      .map(({ metadata }) => metadata.name)
      .filter((name) => !samples.some(({ metadata }) => metadata.name === name));
  }, METRICS);
}

/** Saves a recording. A crash loop changes while it is recorded, so this repeats until one has all the evidence. */
export async function recordScenario(
  {
    cluster,
    faultMark,
    measurements,
    redHerrings,
  }: Pick<Stage, 'cluster' | 'faultMark' | 'measurements' | 'redHerrings'>,
  scenario: Scenario,
  signal?: AbortSignal,
): Promise<void> {
  await Promise.all([awaitMetrics(cluster), sleep((scenario.recordSeconds ?? 0) * 1000, undefined, { signal })]);
  const take = async (): Promise<string[]> => {
    // Recording takes seconds, so it begins only at a moment when the evidence shows.
    const notShowing = await missingEvidence(cluster, scenario, faultMark);
    if (notShowing.length > 0) return notShowing;
    const recording: DrillRecording = {
      measurements: await measurements(),
      ...(await makeRecording(cluster)),
      faultMark,
      redHerrings,
      sources: sourcesOf(scenario),
    };
    const missing = await missingEvidence(recordedCluster(recording, cluster.namespace), scenario, faultMark);
    if (missing.length === 0) await saveRecording(recordingFile(scenario, scenario.victim), recording);
    return missing;
  };
  await waitOrThrow('No recording held the evidence', take, { timeoutMs: 90_000 });
}

/** Runs lines as a player who has diagnosed the fault would type them. */
export async function typeFix(cluster: Cluster, repair: Repair, lines: string[]): Promise<void> {
  for (const line of lines) {
    const reference = RESTORE.exec(line)?.[1];
    if (reference) {
      await repair.restore(reference);
      continue;
    }
    const { exitCode, output } = await runKubectl(line, { cluster, access: 'fix', fromDrillFile: true });
    if (exitCode !== 0) throw new KubedrillError('drill', `The fix \`${line}\` failed: ${output.trim()}`);
  }
}

async function fixAsPlayer({ cluster, repair }: Stage, scenario: Scenario, signal: AbortSignal): Promise<void> {
  if (!repair) return;
  if ((await repair.problems()).length === 0) {
    throw new KubedrillError(
      'drill',
      `${capitalTitle(scenario.app)} counts as fixed before any fix. Add a \`mended\` check that fails while the fault is there.`,
    );
  }
  await typeFix(cluster, repair, scenario.fix);
  const timeout = AbortSignal.timeout(RECOVERY_MS);
  await repair.recovered(AbortSignal.any([signal, timeout])).catch(async (error: unknown) => {
    if (!timeout.aborted) throw error;
    const [problems, report] = await Promise.all([repair.problems(), reportOn(cluster, scenario.app, scenario.mended)]);
    throw new KubedrillError(
      'drill',
      `${capitalTitle(scenario.app)} did not recover after the fix: ${problems.join('; ')}.\n${report}`,
    );
  });
}

/** Verifies a drill in a healthy sandbox: inject, evidence, fix as a player, recovery. The caller's release resets it. */
export async function verifyLive(
  sandbox: Sandbox,
  drill: Drill,
  scenario: Scenario,
  options: { signal: AbortSignal; onShow?: ((stage: Stage) => Promise<void>) | undefined },
): Promise<VerificationRun> {
  const started = Date.now();
  const staging = sandbox.stage(scenario, options.signal);
  // On a team's app, a failure is about one victim, and the caller notes it in the app's folder.
  if (!drill.app.isBuiltIn) await staging;
  const stage = await sandbox.failedDrills.track(drill, staging);
  const evidenceMs = Date.now() - started;
  await options.onShow?.(stage);
  await fixAsPlayer(stage, scenario, options.signal);
  return { evidenceMs, page: stage.page };
}

export async function verifyRecording(drill: Drill, victim: string | undefined, namespace: string): Promise<void> {
  const { cluster, faultMark } = await stageRecording(drill, victim, namespace);
  const missing = await missingEvidence(cluster, toScenario(drill, victim, namespace), faultMark ?? '');
  if (missing.length > 0) throw new KubedrillError('drill', `The recording lacks its evidence: ${missing.join('; ')}.`);
}
