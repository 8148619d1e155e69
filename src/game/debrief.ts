import type { Scenario } from '../catalog/drill.ts';
import { median } from '../common/median.ts';
import type { Chart } from '../reply/chart.ts';
import type { History } from '../sandbox/traffic.ts';
import type { Lesson, RoundRecord, Traffic } from '../store/round-record.ts';

/** How much healthy traffic the chart shows before the fault. */
const BASELINE_MS = 20_000;
const MAX_SAMPLES = 60;
/** The synthetic customer makes a request at least this often, so no step is empty. */
const MIN_STEP_MS = 2000;

function alertRule({ id, title, debrief }: Scenario): string {
  const name = id.replace(/(?:^|-)(.)/g, (_, letter: string) => letter.toUpperCase());
  const expression = debrief.alert.split('\n').map((line) => `    ${line}`);
  return [
    `- alert: ${name}`,
    '  expr: |',
    ...expression,
    '  annotations:',
    `    summary: ${JSON.stringify(title)}`,
  ].join('\n');
}

export function lessonOf(scenario: Scenario, redHerrings: string[] = []): Lesson {
  const { title, debrief, evidence, fix } = scenario;
  const { mechanism, fix: remedy, trap, prevention } = debrief;
  const trail = [...new Set(evidence.map(({ run }) => run))];
  const alert = alertRule(scenario);
  return { title, mechanism, trail, clues: evidence.length, remedy, fix, trap, redHerrings, prevention, alert };
}

/** The customer's requests from shortly before the fault to `end`, in even steps. Undefined if there were none. */
export function sampleTraffic({ requests, faultAgoMs }: History, end: number): Traffic | undefined {
  const [oldest] = requests;
  if (!oldest) return undefined;
  const spanMs = Math.min(Math.max(oldest.agoMs, faultAgoMs ?? 0), (faultAgoMs ?? oldest.agoMs) + BASELINE_MS);
  const stepMs = Math.max(MIN_STEP_MS, Math.ceil(spanMs / MAX_SAMPLES / 1000) * 1000);
  const steps = Math.max(1, Math.ceil(spanMs / stepMs));
  const samples = Array.from({ length: steps }, (_, step) => {
    const within = requests.filter(({ agoMs }) => Math.floor(agoMs / stepMs) === steps - 1 - step);
    const milliseconds = Math.round(median(within.map((request) => request.milliseconds)) ?? 0);
    return { checkouts: within.length, failed: within.filter(({ ok }) => !ok).length, milliseconds };
  });
  return {
    from: end - steps * stepMs,
    stepMs,
    samples,
    injectedAt: faultAgoMs === undefined ? undefined : end - faultAgoMs,
  };
}

/** The debrief's chart. A recording stops at the page, so its chart has no later marks. */
export function chartOf({ traffic, sandbox, pagedAt, diagnosedAt, recoveredAt }: RoundRecord): Chart | undefined {
  if (!traffic) return undefined;
  const { from, stepMs, injectedAt } = traffic;
  const samples = traffic.samples.map((sample) => ({ ...sample, milliseconds: sample.milliseconds ?? 0 }));
  const moments = { injection: injectedAt, page: pagedAt, diagnosis: sandbox && diagnosedAt, fix: recoveredAt };
  const marks = Object.entries(moments).flatMap(([label, at]) =>
    typeof at === 'number' ? [{ label, atMs: Math.min(Math.max(0, at - from), samples.length * stepMs) }] : [],
  );
  return { stepMs, samples, marks };
}
