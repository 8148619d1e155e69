import { setTimeout as sleep } from 'node:timers/promises';
import pRetry from 'p-retry';
import { hasStatus } from '../cluster/cluster.ts';
import { hasCode, KubedrillError } from '../common/errors.ts';

const POLL_MS = 800;
const RETRY_MS = 30_000;

export interface WaitOptions {
  timeoutMs: number;
  everyMs?: number;
  signal?: AbortSignal | undefined;
}

/** Whether the error comes from a busy or restarting API server, and may go away by itself. */
export function isTransient(error: unknown): error is KubedrillError {
  return hasStatus(error, 409, 429, 500, 502, 503, 504) || hasCode(error, 'unreachable');
}

/** Asks what is outstanding until nothing is, or time runs out. Returns the last answer: empty means success. */
export async function pollUntilEmpty(
  outstanding: () => Promise<string[]>,
  waitOptions: WaitOptions,
): Promise<string[]> {
  const deadline = Date.now() + waitOptions.timeoutMs;
  for (;;) {
    const left = await outstanding().catch((error: unknown) => {
      if (isTransient(error)) return [error.message];
      throw error;
    });
    if (left.length === 0 || Date.now() >= deadline) return left;
    await sleep(waitOptions.everyMs ?? POLL_MS, undefined, { signal: waitOptions.signal });
  }
}

function sentence(failure: string, cause: string): string {
  return `${failure}: ${cause.replace(/\.$/, '')}.`;
}

/** Repeats work that is safe to repeat while its error is transient. After 30 s, the error begins with `failure`. */
export function retry<T>(failure: string, work: () => Promise<T>): Promise<T> {
  const policy = { retries: Number.POSITIVE_INFINITY, maxRetryTime: RETRY_MS, minTimeout: POLL_MS, factor: 1 };
  return pRetry(work, { ...policy, shouldRetry: ({ error }) => isTransient(error) }).catch((error: unknown) => {
    throw isTransient(error) ? new KubedrillError('sandbox', sentence(failure, error.message)) : error;
  });
}

/** Like pollUntilEmpty, but what is still outstanding in the end becomes an error that begins with `failure`. */
export async function waitOrThrow(
  failure: string,
  outstanding: () => Promise<string[]>,
  waitOptions: WaitOptions,
): Promise<void> {
  const left = await pollUntilEmpty(outstanding, waitOptions);
  if (left.length > 0) throw new KubedrillError('sandbox', sentence(failure, left.join('; ')));
}
