import { setTimeout as sleep } from 'node:timers/promises';
import { fillExamples } from '../app/app.ts';
import { type Scenario, sleepSeconds } from '../catalog/drill.ts';
import type { Cluster } from '../cluster/cluster.ts';
import { hasCode, KubedrillError, messageOf } from '../common/errors.ts';
import { runKubectl } from '../kubectl/kubectl.ts';
import { podsOfComponent, releaseAllAtOnce } from './all-at-once.ts';
import { describeFailure, failedChecks } from './evidence-checks.ts';
import { reportOn } from './failure-report.ts';
import { type LogPosition, readTraffic, showsSymptom } from './traffic.ts';
import { pollUntilEmpty, type WaitOptions } from './wait.ts';

/** Why a fault never showed. The message keeps the secret; the detail is for the drill's author. */
export class InjectionError extends KubedrillError {
  readonly detail: string;
  /** What the cluster showed instead, on several lines. */
  readonly report: string;

  constructor(message: string, detail: string, report = '') {
    super('drill', message);
    this.detail = detail;
    this.report = report;
  }
}

/** `{pod}` stands for one of the victim's pods, as they are when the line runs. */
async function withPodName(cluster: Cluster, line: string, { app, victim = '' }: Scenario): Promise<string> {
  if (!line.includes('{pod}')) return line;
  const pods = await podsOfComponent(cluster, app, victim);
  const pod = pods.find(({ metadata }) => !metadata.deletionTimestamp);
  return pod ? line.replaceAll('{pod}', pod.metadata.name) : line;
}

export function inject(cluster: Cluster, scenario: Scenario, signal?: AbortSignal): Promise<void> {
  return releaseAllAtOnce(cluster, scenario, () => runInjectLines(cluster, scenario, signal), signal);
}

async function runInjectLines(cluster: Cluster, scenario: Scenario, signal?: AbortSignal): Promise<void> {
  for (const template of scenario.inject) {
    const seconds = sleepSeconds(template);
    if (seconds !== undefined) {
      await sleep(seconds * 1000, undefined, { signal });
      continue;
    }
    const line = await withPodName(cluster, template, scenario);
    const { output, exitCode } = await runKubectl(line, { cluster, access: 'author' }).catch((error: unknown) => {
      if (hasCode(error, 'unreachable')) throw error;
      return { output: fillExamples(messageOf(error), scenario.app), exitCode: 1 };
    });
    signal?.throwIfAborted();
    if (exitCode !== 0)
      throw new InjectionError('The fault could not be injected.', `\`${line}\` failed: ${output.trim()}`);
  }
}

/** Why the page would not be true yet: evidence does not show, or customers see another symptom. */
export async function missingEvidence(cluster: Cluster, scenario: Scenario, since?: LogPosition): Promise<string[]> {
  const [failed, customerLog] = await Promise.all([
    failedChecks(cluster, scenario.evidence),
    readTraffic(cluster, scenario.app, since),
  ]);
  const untrue =
    scenario.page === 'any' || showsSymptom(customerLog, scenario.page)
      ? []
      : [`the traffic should bear out the page "${scenario.page}"`];
  return [...failed.map(describeFailure), ...untrue];
}

export async function awaitEvidence(
  cluster: Cluster,
  scenario: Scenario,
  since: LogPosition,
  waitOptions: WaitOptions,
): Promise<void> {
  const missing = await pollUntilEmpty(() => missingEvidence(cluster, scenario, since), waitOptions);
  if (missing.length === 0) return;
  const report = await reportOn(cluster, scenario.app, scenario.evidence);
  throw new InjectionError('The fault never showed as it should.', missing.join('; '), report);
}
