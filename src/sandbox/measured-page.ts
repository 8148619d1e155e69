import type { App, Symptom } from '../app/app.ts';
import type { Cluster } from '../cluster/cluster.ts';
import {
  type CustomerLog,
  currentState,
  type LogPosition,
  markTraffic,
  RECENT_REQUESTS,
  readTraffic,
} from './traffic.ts';
import { pollUntilEmpty } from './wait.ts';

/** Customers count as unharmed only after this many more requests. One that times out takes about as long to be logged. */
const SETTLED_REQUESTS = 18;
const SETTLE = { timeoutMs: 45_000 };

/** The page that is true of what customers have seen since the fault. */
export function symptomIn(sinceFault: CustomerLog): Symptom {
  const state = currentState(sinceFault);
  if (state && state !== 'fine') return state;
  const hasFailure = (requests: CustomerLog['requests']): boolean => requests.some(({ ok }) => !ok);
  if (hasFailure(sinceFault.requests.slice(-RECENT_REQUESTS))) return 'errors';
  return hasFailure(sinceFault.requests) ? 'blip' : 'unconfirmed';
}

/** For a drill with `page: any`, once its evidence shows: waits until it is clear what customers see. */
export async function measurePage(
  cluster: Cluster,
  app: App,
  faultMark: LogPosition,
  signal?: AbortSignal,
): Promise<Symptom> {
  const mark = await markTraffic(cluster, app);
  await pollUntilEmpty(
    async () => {
      const log = await readTraffic(cluster, app, mark);
      const isClear = (currentState(log) ?? 'fine') !== 'fine' || log.requests.length >= SETTLED_REQUESTS;
      return isClear ? [] : ['more requests'];
    },
    { ...SETTLE, signal },
  );
  return symptomIn(await readTraffic(cluster, app, faultMark));
}
