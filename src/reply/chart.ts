import { formatDuration } from '../common/clock.ts';

/** The checkouts of one time step. */
export interface Sample {
  checkouts: number;
  failed: number;
  /** The median. Zero where there was no checkout. */
  milliseconds: number;
}

/** What customers saw over a round. */
export interface Chart {
  stepMs: number;
  samples: Sample[];
  /** In order. Times are from the start of the first sample. */
  marks: { label: string; atMs: number }[];
}

const BARS = '▁▂▃▄▅▆▇█';

export function failedShare({ checkouts, failed }: Sample): number {
  return checkouts === 0 ? 0 : failed / checkouts;
}

/** The top of the latency scale. It has a floor, so that the jitter of a healthy shop looks flat. */
export function latencyCeiling({ samples }: Chart): number {
  const most = Math.max(500, ...samples.map(({ milliseconds }) => milliseconds));
  return Math.ceil(most / 500) * 500;
}

/** The chart in fixed-width text. */
export function sparklines(chart: Chart): string {
  const { samples, marks, stepMs } = chart;
  const line = (share: (sample: Sample) => number): string =>
    samples.map((sample) => (sample.checkouts ? BARS[Math.round(share(sample) * (BARS.length - 1))] : ' ')).join('');
  const ceiling = latencyCeiling(chart);
  const pointers = marks.map(
    ({ label, atMs }) => `${' '.repeat(8 + Math.min(atMs / stepMs, samples.length - 1))}^ ${label}`,
  );
  return [
    `errors  ${line(failedShare)} up to 100%`,
    `latency ${line(({ milliseconds }) => milliseconds / ceiling)} up to ${ceiling} ms`,
    ...pointers,
    `        ${formatDuration(samples.length * stepMs)} in all`,
  ].join('\n');
}
