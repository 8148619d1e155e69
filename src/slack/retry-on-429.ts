import { setTimeout as sleep } from 'node:timers/promises';
import { rateLimitWaitMs } from './slack-errors.ts';

const RATE_LIMIT_ATTEMPTS = 4;
const LONGEST_WAIT_MS = 60_000;

/** Waits out a 429 for this look-up alone. The client's own way is to hold up every call, in every channel. */
export async function retryOn429<T>(call: () => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt += 1) {
    try {
      return await call();
    } catch (error) {
      const wait = rateLimitWaitMs(error);
      if (wait === undefined || wait > LONGEST_WAIT_MS || attempt === RATE_LIMIT_ATTEMPTS) throw error;
      await sleep(wait);
    }
  }
}
