import type { App } from '../../app/app.ts';
import { parseTraffic } from '../traffic.ts';
import type { ContainerSeries } from './measurements.ts';

function numberIn(text: string | undefined): number | undefined {
  return Number.isFinite(Number(text)) ? Number(text) : undefined;
}

/** Returns a function that adds the figures in one log line to a container's series, by the patterns in `app.yaml`. */
export function logFigureReader(app: App): (series: ContainerSeries, at: number, line: string) => void {
  const [request, failure, usage] = (['request', 'failure', 'usage'] as const).map((name) => {
    const pattern = app.logFigures?.[name];
    return pattern ? new RegExp(pattern) : undefined;
  });
  return (series, at, line) => {
    const figures = usage?.exec(line)?.groups;
    if (figures) {
      series.reported.push({
        at,
        memoryMiB: numberIn(figures.memoryMiB),
        millicores: numberIn(figures.peakMillicores),
        throttledPercent: numberIn(figures.throttledPercent),
      });
    }
    if (series.component === app.customer.component) {
      const { requests, followUps } = parseTraffic(app, [line]);
      for (const { ok, milliseconds } of requests)
        series.requests.push({ at, failed: !ok, milliseconds: numberIn(`${milliseconds}`) });
      for (const { late, waitedMs } of followUps) series.followUps.push({ at, late, waitedMs });
      return;
    }
    const handled = request?.exec(line);
    if (handled)
      series.requests.push({ at, failed: !!failure?.test(line), milliseconds: numberIn(handled.groups?.milliseconds) });
  };
}
