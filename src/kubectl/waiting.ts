import { setTimeout as sleep } from 'node:timers/promises';
import type { Session } from './command.ts';
import { parseDuration } from './durations.ts';
import { limits } from './limits.ts';

const POLL_MS = 200;
/** The default timeout. kubectl would wait for ever, but a command in a drill file must end. */
const AUTHOR_SECONDS = 300;

/** How long a command may wait: its `--timeout`, cut to the limit for a player. On a recording it is 0. */
export function allowedWaitSeconds({ cluster, access }: Session, timeout: string | undefined): number {
  const asked = (timeout === undefined ? 0 : parseDuration(timeout)) || AUTHOR_SECONDS;
  if (cluster.source === 'recording') return 0;
  return access === 'author' ? asked : Math.min(asked, limits.waitSeconds);
}

export async function waitUntil(seconds: number, isDone: () => Promise<boolean>): Promise<boolean> {
  const deadline = performance.now() + seconds * 1000;
  while (!(await isDone())) {
    if (performance.now() >= deadline) return false;
    await sleep(POLL_MS);
  }
  return true;
}

/** Says why a command ended while kubectl would have gone on. */
export function noteStopped({ cluster, out }: Session, activity: string, seconds: number): void {
  out.note(
    cluster.source === 'recording'
      ? 'A recording is a snapshot of one moment, so nothing more will come.'
      : `${activity} for ${seconds} s, then stopped. Run it again to see more.`,
  );
}
