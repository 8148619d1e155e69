import type { App, Symptom } from '../app/app.ts';
import { type Cluster, hasStatus } from '../cluster/cluster.ts';
import { kinds } from '../cluster/kinds.ts';
import type { Pod } from '../cluster/objects.ts';

/** The synthetic customer's results, oldest first. */
export interface CustomerLog {
  requests: { time: LogPosition; ok: boolean; slow: boolean; milliseconds: number }[];
  followUps: { time: LogPosition; late: boolean; waitedMs: number }[];
  /** The app's customer follows no work behind its requests. */
  noFollowUps?: boolean;
}

/** A place in the customer's log. It is a time on the pod's own clock, so no two clocks are ever compared. */
export type LogPosition = string;

/** Times are counted back from the customer's latest request. */
export interface History {
  requests: { agoMs: number; ok: boolean; milliseconds: number }[];
  followUps: { agoMs: number; waitedMs: number }[];
  faultAgoMs: number | undefined;
}

/** What customers see at present is judged by this many requests. */
export const RECENT_REQUESTS = 6;
const RECENT_LINES = 40;
/** The customer writes about this many lines during the wait for evidence. */
const TAIL_LINES = 600;
/** More than the longest round writes. */
const HISTORY_LINES = 12_000;

async function readLog(cluster: Cluster, { customer: { component } }: App, tailLines: number): Promise<string[]> {
  const pods = await cluster.list<Pod>(kinds.pods, { labelSelector: `app=${component}` });
  const pod = pods.find(({ metadata, status }) => status?.phase === 'Running' && !metadata.deletionTimestamp);
  if (!pod) return [];
  try {
    return (await cluster.logs(pod.metadata.name, { container: component, tailLines })).trimEnd().split('\n');
  } catch (error) {
    if (hasStatus(error, 400, 404)) return [];
    throw error;
  }
}

export async function markTraffic(cluster: Cluster, app: App): Promise<LogPosition> {
  return (await readLog(cluster, app, 1)).at(-1)?.split(' ')[0] ?? '';
}

export function parseTraffic({ customer }: App, lines: string[], since: LogPosition = ''): CustomerLog {
  const customerLog: CustomerLog = { requests: [], followUps: [], ...(!customer.followUp && { noFollowUps: true }) };
  for (const line of lines) {
    const [time = '', , subject, outcome] = line.split(/ +/);
    if (time <= since) continue;
    if (subject && subject === customer.followUp) {
      const waitedMs = Number(/waited_ms=(\d+)/.exec(line)?.[1] ?? 0);
      customerLog.followUps.push({ time, late: outcome === 'overdue', waitedMs });
    }
    if (subject === customer.request) {
      const milliseconds = Number(/duration_ms=(\d+)/.exec(line)?.[1]);
      customerLog.requests.push({
        time,
        ok: outcome === 'completed',
        slow: milliseconds >= customer.slowMs,
        milliseconds,
      });
    }
  }
  return customerLog;
}

export async function readTraffic(cluster: Cluster, app: App, since?: LogPosition): Promise<CustomerLog> {
  return parseTraffic(app, await readLog(cluster, app, since === undefined ? RECENT_LINES : TAIL_LINES), since);
}

/** `earlier` is what the customer has logged so far. It fills the time before its present pod, if a player replaced one. */
export async function readHistory(
  cluster: Cluster,
  app: App,
  faultMark: LogPosition | undefined,
  earlier?: CustomerLog,
): Promise<History> {
  const present = parseTraffic(app, await readLog(cluster, app, HISTORY_LINES));
  const whole = <Entry extends { time: LogPosition }>(before: Entry[] = [], own: Entry[]): Entry[] => [
    ...before.filter(({ time }) => !own[0] || time < own[0].time),
    ...own,
  ];
  const requests = whole(earlier?.requests, present.requests);
  const followUps = whole(earlier?.followUps, present.followUps);
  const ago = (time: LogPosition): number => Date.parse(requests.at(-1)?.time ?? time) - Date.parse(time);
  return {
    requests: requests.map(({ time, ok, milliseconds }) => ({ ok, milliseconds, agoMs: ago(time) })),
    followUps: followUps.map(({ time, waitedMs }) => ({ waitedMs, agoMs: Math.max(0, ago(time)) })),
    faultAgoMs: faultMark ? ago(faultMark) : undefined,
  };
}

/** What customers see at present, or undefined when there is too little traffic to tell. */
export function currentState({
  requests,
  followUps,
  noFollowUps,
}: CustomerLog): Exclude<Symptom, 'blip' | 'unconfirmed'> | 'fine' | undefined {
  const recent = requests.slice(-RECENT_REQUESTS);
  if (recent.length < RECENT_REQUESTS) return undefined;
  const failed = recent.filter(({ ok }) => !ok).length;
  if (failed > 0) return failed >= RECENT_REQUESTS / 2 && !recent.at(-1)?.ok ? 'errors' : undefined;
  const slow = recent.filter((request) => request.slow).length;
  if (slow > RECENT_REQUESTS / 2) return 'slow';
  if (noFollowUps) return 'fine';
  const followUp = followUps.at(-1);
  return followUp && (followUp.late ? 'backlog' : 'fine');
}

/** Whether customers really see this symptom, so that its page would be true. */
export function showsSymptom(customerLog: CustomerLog, symptom: Symptom): boolean {
  const state = currentState(customerLog);
  if (symptom === 'blip') return state === 'fine' && customerLog.requests.some(({ ok }) => !ok);
  return state === (symptom === 'unconfirmed' ? 'fine' : symptom);
}
