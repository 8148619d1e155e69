import type { App, Symptom } from '../../app/app.ts';
import { formatDuration, MINUTE } from '../../common/clock.ts';
import { median } from '../../common/median.ts';
import { type Chart, formatValue, timeOfDay } from '../../reply/chart.ts';
import { eventsOf, type FollowUp, type Measurements, type Request } from '../../sandbox/measure/measurements.ts';
import { RECENT_REQUESTS } from '../../sandbox/traffic.ts';
import { type CustomerFigure, customerPanel } from './customer-panels.ts';
import { errorRate, followUpWait, medianLatency } from './series.ts';

/** The measured part of a page. It is made from the synthetic customer's results alone, so it names no component. */
export interface Alert {
  state: 'Firing' | 'Resolved' | 'Not firing';
  /** What was measured, its value, and since when. */
  says: string;
  chart: Chart;
}

interface Seen {
  requests: Request[];
  followUps: FollowUp[];
  customer: App['customer'];
  until: number;
}

const ROWS = { errors: errorRate, latency: medianLatency, wait: followUpWait };

/** The events from the start of the latest trouble. Trouble is over after `calm` good events in a row. */
function latestTrouble<Event>(events: Event[], isBad: (event: Event) => boolean, calm = RECENT_REQUESTS): Event[] {
  let start = events.findLastIndex(isBad);
  if (start < 0) return [];
  for (let index = start - 1; index >= Math.max(0, start - calm); index -= 1)
    if (isBad(events[index] as Event)) start = index;
  return events.slice(start);
}

function since(at: number, until: number): string {
  return `since ${timeOfDay(at)} UTC, ${formatDuration(until - at)} ago`;
}

function errorRateOf(requests: Request[], { customer }: Seen): string {
  const failed = requests.filter((request) => request.failed).length;
  const share = formatValue((100 * failed) / requests.length, 'percent');
  return `${customerPanel('errors', customer).title} is ${share} (${failed} of ${requests.length})`;
}

function latencyOf(requests: Request[]): string {
  return formatValue(median(requests.flatMap(({ milliseconds }) => milliseconds ?? [])) ?? 0, 'milliseconds');
}

/** Each `says` gives undefined if the measurements do not show its symptom. */
const ALERTS: Record<
  Symptom,
  { state: Alert['state']; figures: CustomerFigure[]; says(seen: Seen): string | undefined }
> = {
  errors: {
    state: 'Firing',
    figures: ['errors'],
    says(seen) {
      const trouble = latestTrouble(seen.requests, ({ failed }) => failed);
      return trouble[0] && `${errorRateOf(trouble, seen)}, ${since(trouble[0].at, seen.until)}.`;
    },
  },
  slow: {
    state: 'Firing',
    figures: ['latency'],
    says({ requests, customer, until }) {
      const [first] = latestTrouble(requests, ({ milliseconds = 0 }) => milliseconds >= customer.slowMs);
      const value = `${customerPanel('latency', customer).title} is ${latencyOf(requests.slice(-RECENT_REQUESTS))}`;
      const threshold = formatValue(customer.slowMs, 'milliseconds');
      return first && `${value}. Requests have taken ${threshold} or more ${since(first.at, until)}.`;
    },
  },
  backlog: {
    state: 'Firing',
    figures: ['wait'],
    says({ followUps, customer, until }) {
      const trouble = latestTrouble(followUps, ({ late }) => late, 1);
      const waited = formatValue(Math.max(...trouble.map(({ waitedMs }) => waitedMs)), 'milliseconds');
      const { title } = customerPanel('wait', customer);
      const [first] = trouble;
      return (
        first && `${title} has reached ${waited}. Work has been held up ${since(first.at - first.waitedMs, until)}.`
      );
    },
  },
  blip: {
    state: 'Resolved',
    figures: ['errors'],
    says({ requests, customer, until }) {
      const failures = requests.filter(({ failed }) => failed);
      const [first, last] = [failures[0], failures.at(-1)];
      if (!first || !last) return undefined;
      const [start, end] = [timeOfDay(first.at), timeOfDay(last.at)];
      const when = start === end ? `at ${start}` : `between ${start} and ${end}`;
      const count = `${failures.length} ${customer.request} ${failures.length === 1 ? 'request' : 'requests'}`;
      return `${count} failed ${when} UTC. None has failed for ${formatDuration(until - last.at)}.`;
    },
  },
  unconfirmed: {
    state: 'Not firing',
    figures: ['errors', 'latency'],
    says(seen) {
      const lastMinute = seen.requests.filter(({ at }) => at > seen.until - MINUTE);
      const recent = lastMinute.slice(lastMinute.findLastIndex(({ failed }) => failed) + 1);
      const failures = lastMinute.filter(({ failed }) => failed).length;
      const earlier = failures > 0 ? ` ${failures} failed shortly before that.` : '';
      const values = `${errorRateOf(recent, seen)} and median latency is ${latencyOf(recent)}`;
      return recent[0] && `${values}, measured ${since(recent[0].at, seen.until)}.${earlier}`;
    },
  },
};

/** Undefined if the measurements do not show the symptom. */
export function alertOf(measurements: Measurements, { customer }: App, symptom: Symptom): Alert | undefined {
  const { from, until } = measurements;
  const { state, figures, says: describe } = ALERTS[symptom];
  const says = describe({
    requests: eventsOf(measurements, customer.component, 'requests').filter(({ at }) => at >= from),
    followUps: eventsOf(measurements, customer.component, 'followUps'),
    customer,
    until,
  });
  if (!says) return undefined;
  const panels = figures.map((figure) => ({
    ...customerPanel(figure, customer),
    height: figures.length > 1 ? 2 : 4,
    rows: ROWS[figure](measurements, customer.component).map((row) => ({ ...row, name: '' })),
  }));
  // Releases are not marked: they are for the team to look up.
  return { state, says, chart: { title: 'What customers see', file: 'alert.png', from, until, panels, marks: [] } };
}
