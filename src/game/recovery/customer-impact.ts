import { type CustomerLog, currentState, type LogPosition } from '../../sandbox/traffic.ts';

/** What customers see. It is `unknown` when their log has too little in it, as when the customer itself is down. */
export type Impact = 'errors' | 'slow' | 'backlog' | 'fine' | 'unknown';

const RECENT_REQUESTS = 6;

/** One failure among the latest requests is enough: a write may break only one replica. */
export function impactOf(log: CustomerLog): Impact {
  return log.requests.slice(-RECENT_REQUESTS).some(({ ok }) => !ok) ? 'errors' : (currentState(log) ?? 'unknown');
}

export function isHurt(impact: Impact): impact is 'errors' | 'slow' | 'backlog' {
  return impact !== 'fine' && impact !== 'unknown';
}

/** The part of the log after a position. */
export function logAfter({ requests, followUps, ...facts }: CustomerLog, mark: LogPosition): CustomerLog {
  return {
    ...facts,
    requests: requests.filter(({ time }) => time > mark),
    followUps: followUps.filter(({ time }) => time > mark),
  };
}

/** How long customers have been served without a break, up to their latest request. One slow request is no break. */
export function servedForMs(log: CustomerLog): number {
  const { requests, followUps } = log;
  const lastBad = requests.findLast(({ ok, slow }, index) => {
    const recent = requests.slice(Math.max(0, index + 1 - RECENT_REQUESTS), index + 1);
    return !ok || (slow && recent.filter((request) => request.slow).length > recent.length / 2);
  });
  const lastLate = followUps.findLast(({ late }) => late);
  const served = logAfter(logAfter(log, lastBad?.time ?? ''), lastLate?.time ?? '');
  const [first, last] = [served.requests[0], served.requests.at(-1)];
  return first && last && currentState(served) === 'fine' ? Date.parse(last.time) - Date.parse(first.time) : 0;
}

/** Whether a request failed in the last `spanMs` of the log. */
export function failedWithin({ requests }: CustomerLog, spanMs: number): boolean {
  const since = Date.parse(requests.at(-1)?.time ?? '') - spanMs;
  return requests.some(({ ok, time }) => !ok && Date.parse(time) > since);
}
