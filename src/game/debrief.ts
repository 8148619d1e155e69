import type { Scenario } from '../catalog/drill.ts';
import { median } from '../common/median.ts';
import { type Chart, type Panel, stepLines } from '../reply/chart.ts';
import type { History } from '../sandbox/traffic.ts';
import type { Lesson, RoundRecord, Traffic } from '../store/round-record.ts';
import { type CustomerFigure, type CustomerWords, customerPanel } from './graphs/customer-panels.ts';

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
  const { title, debrief, evidence, fix, postmortem } = scenario;
  const { mechanism, fix: remedy, trap, prevention } = debrief;
  const trail = [...new Set(evidence.map(({ run }) => run))];
  const alert = alertRule(scenario);
  return {
    title,
    mechanism,
    trail,
    clues: evidence.length,
    remedy,
    fix,
    trap,
    redHerrings,
    prevention,
    alert,
    postmortem,
  };
}

/** The customer's requests from shortly before the fault to `end`, in even steps. Undefined if there were none. */
export function sampleTraffic(
  { requests, followUps, faultAgoMs }: History,
  end: number,
  { request, followUp }: CustomerWords,
): Traffic | undefined {
  const [oldest] = requests;
  if (!oldest) return undefined;
  const spanMs = Math.min(Math.max(oldest.agoMs, faultAgoMs ?? 0), (faultAgoMs ?? oldest.agoMs) + BASELINE_MS);
  const stepMs = Math.max(MIN_STEP_MS, Math.ceil(spanMs / MAX_SAMPLES / 1000) * 1000);
  const steps = Math.max(1, Math.ceil(spanMs / stepMs));
  const samples = Array.from({ length: steps }, (_, step) => {
    const isInStep = ({ agoMs }: { agoMs: number }): boolean => Math.floor(agoMs / stepMs) === steps - 1 - step;
    const within = requests.filter(isInStep);
    const waitedMs = followUps.findLast(isInStep)?.waitedMs;
    const milliseconds = Math.round(median(within.map((each) => each.milliseconds)) ?? 0);
    return { checkouts: within.length, failed: within.filter(({ ok }) => !ok).length, milliseconds, waitedMs };
  });
  return {
    from: end - steps * stepMs,
    stepMs,
    samples,
    words: { request, followUp },
    injectedAt: faultAgoMs === undefined ? undefined : end - faultAgoMs,
  };
}

type Sample = Traffic['samples'][number];

/** A step's value in each panel. Undefined is a gap. */
const FIGURES: [CustomerFigure, (sample: Sample) => number | undefined][] = [
  ['errors', ({ checkouts: requests, failed }) => (requests > 0 ? (100 * failed) / requests : undefined)],
  ['latency', ({ checkouts: requests, milliseconds }) => (requests > 0 ? (milliseconds ?? undefined) : undefined)],
  ['wait', ({ waitedMs }) => waitedMs],
];

function panelsOf({ from, stepMs, samples, words = { request: 'request' } }: Traffic): Panel[] {
  return FIGURES.flatMap(([figure, valueIn]) => {
    const levels = samples.flatMap((sample, step) => {
      const value = valueIn(sample);
      return value === undefined ? [] : { from: from + step * stepMs, until: from + (step + 1) * stepMs, value };
    });
    const rows = [{ name: '', lines: stepLines(levels) }];
    return levels.length > 0 ? { ...customerPanel(figure, words), height: 3, rows } : [];
  });
}

/** The debrief's chart. A recording stops at the page, so its chart has no later marks. */
export function chartOf(round: RoundRecord): Chart | undefined {
  const { traffic, sandbox, pagedAt, mitigatedAt, diagnosedAt, recoveredAt } = round;
  if (!traffic) return undefined;
  const { from, stepMs, injectedAt } = traffic;
  const until = from + traffic.samples.length * stepMs;
  const moments = {
    injection: injectedAt,
    page: pagedAt,
    mitigation: mitigatedAt,
    diagnosis: sandbox && diagnosedAt,
    fix: recoveredAt,
  };
  const marks = Object.entries(moments)
    .flatMap(([label, at]) => (typeof at === 'number' ? [{ label, at }] : []))
    .sort((a, b) => a.at - b.at);
  return {
    title: 'What customers saw',
    file: 'traffic.png',
    from,
    until,
    zero: pagedAt,
    panels: panelsOf(traffic),
    marks,
  };
}
