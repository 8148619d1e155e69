// Turns a component's measurements into the rows of a chart.

import { POLICY_WAIT } from '../../app/reserved.ts';
import { median } from '../../common/median.ts';
import { type Level, type Point, type Row, stepLines } from '../../reply/chart.ts';
import { type ContainerSeries, eventsOf, type Measurements, type Usage } from '../../sandbox/measure/measurements.ts';

const MAX_STEPS = 60;
/** A rate needs the longer step, or one request more or less would look like a change. */
const MIN_STEP_MS = { rate: 5000, other: 2500 };

/** Empty if nothing was measured. */
export type RowsOf = (measurements: Measurements, component: string) => Row[];

function containersIn({ containers }: Measurements, component: string): ContainerSeries[] {
  return containers.filter((container) => container.component === component && container.name !== POLICY_WAIT);
}

/** Nothing is known of a component from before its oldest pod that was seen. */
function knownFrom(measurements: Measurements, component: string): number {
  return Math.max(measurements.from, containersIn(measurements, component)[0]?.createdAt ?? 0);
}

/** Sums up events in even steps that end now. A step with no value is a gap. */
function inSteps<Key extends 'requests' | 'followUps'>(
  key: Key,
  minStepMs: number,
  summarise: (events: ContainerSeries[Key][number][], seconds: number) => number | undefined,
): RowsOf {
  return (measurements, component) => {
    const events = eventsOf(measurements, component, key);
    const [start, end] = [knownFrom(measurements, component), measurements.until];
    const steps = Math.max(1, Math.min(MAX_STEPS, Math.floor((end - start) / minStepMs)));
    const edge = (step: number): number => start + ((end - start) * step) / steps;
    const levels = Array.from({ length: end > start ? steps : 0 }, (_, step): Level[] => {
      const [from, until] = [edge(step), edge(step + 1)];
      const value = summarise(
        events.filter(({ at }) => at > from && at <= until),
        (until - from) / 1000,
      );
      return value === undefined ? [] : [{ from, until, value }];
    }).flat();
    return events.length > 0 && levels.length > 0 ? [{ name: component, lines: stepLines(levels) }] : [];
  };
}

export const requestRate = inSteps('requests', MIN_STEP_MS.rate, (requests, seconds) => requests.length / seconds);

export const errorRate = inSteps('requests', MIN_STEP_MS.other, (requests) =>
  requests.length > 0 ? (100 * requests.filter(({ failed }) => failed).length) / requests.length : undefined,
);

export const medianLatency = inSteps('requests', MIN_STEP_MS.other, (requests) =>
  median(requests.flatMap(({ milliseconds }) => milliseconds ?? [])),
);

export const followUpWait = inSteps('followUps', MIN_STEP_MS.other, (followUps) =>
  followUps.length > 0 ? Math.max(...followUps.map(({ waitedMs }) => waitedMs)) : undefined,
);

/** How many restarts there have been since the start of the chart. */
export const restartCount: RowsOf = (measurements, component) => {
  const { from, until } = measurements;
  const containers = containersIn(measurements, component);
  const times = containers.flatMap(({ restarts }) =>
    restarts.filter((at) => at > from).map((at) => Math.min(at, until)),
  );
  const starts = [from, ...times.sort((a, b) => a - b)];
  const levels = starts.map((start, value) => ({ from: start, until: starts[value + 1] ?? until, value }));
  return containers.length > 0 ? [{ name: component, lines: stepLines(levels) }] : [];
};

type Figure = Exclude<keyof Usage, 'at'>;

/** One line for each run of a container. Its own reports are closer together than metrics-server's, so they come first. */
function usageLines({ reported, sampled, restarts }: ContainerSeries, figure: Figure, from: number): Point[][] {
  const pointsIn = (samples: Usage[]): Point[] =>
    samples.flatMap(({ at, [figure]: value }) => (value === undefined || at < from ? [] : { at, value }));
  const own = pointsIn(reported);
  const points = own.length > 0 ? own : pointsIn(sampled);
  return [0, ...restarts]
    .map((start, run) => points.filter(({ at }) => at >= start && at < (restarts[run] ?? Number.POSITIVE_INFINITY)))
    .filter((line) => line.length > 0);
}

/** At each moment, the limit of the newest pod that is there. */
function limitLevels(containers: ContainerSeries[], figure: Figure, { from, until }: Measurements): Level[] {
  if (figure === 'throttledPercent') return [];
  const times = containers.flatMap(({ createdAt, lastSeenAt }) => [createdAt, lastSeenAt]);
  const edges = [...new Set([from, until, ...times.filter((at) => at > from && at < until)])].sort((a, b) => a - b);
  return edges.slice(1).flatMap((end, index) => {
    const start = edges[index] ?? end;
    const value = containers.findLast(({ createdAt, lastSeenAt }) => createdAt <= start && lastSeenAt > start)?.limits[
      figure
    ];
    return value === undefined ? [] : { from: start, until: end, value };
  });
}

/** A limit belongs to one container, so a component with several gets a row for each. */
export function usageOf(figure: Figure): RowsOf {
  return (measurements, component) => {
    const all = containersIn(measurements, component);
    const rows = [...new Set(all.map(({ name }) => name))].flatMap((name) => {
      const containers = all.filter((container) => container.name === name);
      const lines = containers.flatMap((container) => usageLines(container, figure, measurements.from));
      return lines.length > 0 ? { name, lines, limits: limitLevels(containers, figure, measurements) } : [];
    });
    return rows.map((row) => ({ ...row, name: rows.length > 1 ? `${component}/${row.name}` : component }));
  };
}
