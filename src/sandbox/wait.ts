import { setTimeout as sleep } from 'node:timers/promises';
import { hasStatus } from '../cluster/cluster.ts';
import { hasCode, KubedrillError } from '../common/errors.ts';

const POLL_MS = 800;

export interface WaitOptions {
  timeoutMs: number;
  signal?: AbortSignal | undefined;
}

/** Trouble that a busy or restarting API server gets over by itself. */
export function isTransient(error: unknown): error is KubedrillError {
  return hasStatus(error, 409, 429, 500, 502, 503, 504) || hasCode(error, 'unreachable');
}

/** Asks what is outstanding until nothing is, or time runs out. Returns the last answer: empty means success. */
export async function pollUntilEmpty(outstanding: () => Promise<string[]>, patience: WaitOptions): Promise<string[]> {
  const deadline = Date.now() + patience.timeoutMs;
  for (;;) {
    const left = await outstanding().catch((error: unknown) => {
      if (isTransient(error)) return [error.message];
      throw error;
    });
    if (left.length === 0 || Date.now() >= deadline) return left;
    await sleep(POLL_MS, undefined, { signal: patience.signal });
  }
}

/** Repeats work that is safe to repeat, for as long as the API server's trouble may pass. */
export async function retry<T>(failure: string, work: () => Promise<T>): Promise<T> {
  let result: T | undefined;
  const attempt = async (): Promise<string[]> => {
    result = await work();
    return [];
  };
  await waitOrThrow(failure, attempt, { timeoutMs: 30_000 });
  return result as T;
}

/** Like pollUntilEmpty, but what is still outstanding in the end becomes an error that begins with `failure`. */
export async function waitOrThrow(
  failure: string,
  outstanding: () => Promise<string[]>,
  patience: WaitOptions,
): Promise<void> {
  const left = await pollUntilEmpty(outstanding, patience);
  if (left.length > 0) throw new KubedrillError('sandbox', `${failure}: ${left.join('; ')}.`);
}
