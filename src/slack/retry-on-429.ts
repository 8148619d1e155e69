import { setTimeout as sleep } from 'node:timers/promises';
import pRetry from 'p-retry';
import { rateLimitWaitMs } from './slack-errors.ts';

const MAX_WAIT_MS = 60_000;

/** Retries one look-up after a 429. The client's own retry would pause every call, in every channel. */
export function retryOn429<T>(call: () => Promise<T>): Promise<T> {
  return pRetry(call, {
    retries: 3,
    minTimeout: 0,
    shouldRetry: ({ error }) => {
      const wait = rateLimitWaitMs(error);
      return wait !== undefined && wait <= MAX_WAIT_MS && sleep(wait, true);
    },
  });
}
