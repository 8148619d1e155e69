import { setTimeout as sleep } from 'node:timers/promises';

const RATE_LIMIT_ATTEMPTS = 4;
const LONGEST_WAIT_SECONDS = 60;

/** Waits out a 429 for this call alone. The client's own way is to hold up every call, in every channel. */
export async function patiently<T>(call: () => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt += 1) {
    try {
      return await call();
    } catch (error) {
      const { retryAfter } = error as { retryAfter?: number };
      if (retryAfter === undefined || retryAfter > LONGEST_WAIT_SECONDS || attempt === RATE_LIMIT_ATTEMPTS) throw error;
      await sleep(retryAfter * 1000);
    }
  }
}
