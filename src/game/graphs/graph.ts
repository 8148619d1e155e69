import { type App, componentNames } from '../../app/app.ts';
import { type Chart, type Panel, peakOf } from '../../reply/chart.ts';
import type { Measurements } from '../../sandbox/measure/measurements.ts';
import { customerPanel } from './customer-panels.ts';
import { errorRate, followUpWait, medianLatency, type RowsOf, requestRate, restartCount, usageOf } from './series.ts';

export const PANELS = ['requests', 'errors', 'latency', 'restarts', 'memory', 'cpu'] as const;
export type PanelName = (typeof PANELS)[number];

/** What `/kgraph` was asked for. Leaving one out means all. */
export interface GraphQuery {
  panel?: PanelName | undefined;
  component?: string | undefined;
}

export interface Graph {
  /** Undefined if nothing was measured. */
  chart: Chart | undefined;
  /** The components that a panel has no figures for. */
  missing: { panel: PanelName; components: string[] }[];
  /** Those of the components whose CPU is a peak from their own log, and not an average. */
  withPeakCpu: string[];
  hasMetricsServer: boolean;
  isPartial: boolean;
}

type Source = Omit<Panel, 'height' | 'rows'> & { rowsOf: RowsOf };

/** The first source of each is the panel itself. A second one adds to it. */
function sourcesOf({ customer }: App): Record<PanelName, Source[]> {
  return {
    requests: [{ title: 'Requests per second', unit: 'perSecond', rowsOf: requestRate }],
    errors: [{ title: 'Error rate', unit: 'percent', rowsOf: errorRate }],
    latency: [
      { title: 'Median latency', unit: 'milliseconds', rowsOf: medianLatency },
      { ...customerPanel('wait', customer), rowsOf: followUpWait },
    ],
    restarts: [{ title: 'Restarts', unit: 'count', rowsOf: restartCount }],
    memory: [{ title: 'Memory per pod', unit: 'MiB', rowsOf: usageOf('memoryMiB') }],
    cpu: [
      { title: 'CPU per pod', unit: 'millicores', rowsOf: usageOf('millicores') },
      { title: 'CPU throttling', unit: 'percent', rowsOf: usageOf('throttledPercent') },
    ],
  };
}

/** The fewer plots a graph has, the taller each one is. */
function heightOf({ panel, component }: GraphQuery, isAddition: boolean): number {
  if (component) return panel ? (isAddition ? 4 : 8) : 3;
  return panel && !isAddition ? 4 : 1;
}

/** It is made from the measurements alone, so it cannot mark the fault or favour the victim. */
export function graphOf(measurements: Measurements, app: App, query: GraphQuery): Graph {
  const { from, until, releases, hasMetricsServer, isPartial = false } = measurements;
  const components = query.component ? [query.component] : componentNames(app);
  const sources = sourcesOf(app);
  const missing: Graph['missing'] = [];
  const panels = (query.panel ? [query.panel] : PANELS).flatMap((panel) =>
    sources[panel].flatMap(({ rowsOf, ...source }, index) => {
      const found = components.map((component) => rowsOf(measurements, component));
      const without = components.filter((_, position) => found[position]?.length === 0);
      if (index === 0 && without.length > 0) missing.push({ panel, components: without });
      // To keep an overview short, it has an addition only where that is not zero.
      const rows = found.flat().filter((row) => query.panel || index === 0 || peakOf(row) > 0);
      return rows.length > 0 ? { ...source, height: heightOf(query, index > 0), rows } : [];
    }),
  );
  const marks = releases
    .map(({ component, revision, at }) => ({ label: `${component} rev ${revision}`, at }))
    .sort((a, b) => a.at - b.at || a.label.localeCompare(b.label));
  const title = `Graph: ${[query.panel ?? 'overview', query.component].filter(Boolean).join(' of ')}`;
  const chart =
    panels.length > 0 && until > from ? { title, file: 'graph.png', from, until, panels, marks } : undefined;
  const withPeakCpu = components.filter((name) =>
    measurements.containers.some(
      ({ component, reported }) => component === name && reported.some(({ millicores }) => millicores !== undefined),
    ),
  );
  return { chart, missing, withPeakCpu, hasMetricsServer, isPartial };
}
