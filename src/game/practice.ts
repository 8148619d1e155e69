import { DAY } from '../common/clock.ts';
import type { LastPlayed } from '../store/history.ts';
import type { Practice } from '../store/round-record.ts';

/** A drill that comes round again within this time is remembered, not diagnosed. */
export const REPEAT_MS = 28 * DAY;

export interface Circumstances {
  recorded: boolean;
  named: boolean;
  lastSeen: LastPlayed | undefined;
  /** The last ranked round was abandoned, and would still be running. */
  walkedOut: boolean;
  now: number;
}

/** Null for a round that is ranked. */
export function whyPractice({ recorded, named, lastSeen, walkedOut, now }: Circumstances): Practice | null {
  if (recorded) return 'recording';
  if (named) return 'named';
  if (lastSeen && now - lastSeen.at < REPEAT_MS) return 'repeat';
  return walkedOut ? 'redraw' : null;
}
