import { DAY } from '../common/clock.ts';
import type { LastPlayed } from '../store/history.ts';
import type { Practice } from '../store/round-record.ts';

/** A drill that is repeated within this time is not ranked, because players remember the answer. */
export const REPEAT_MS = 28 * DAY;

export interface PracticeFacts {
  recorded: boolean;
  named: boolean;
  lastSeen: LastPlayed | undefined;
  /** The last ranked round was abandoned, and would still be running. */
  abandonedRound: boolean;
  now: number;
}

/** Why a round counts as practice. Null if it is ranked. */
export function whyPractice({ recorded, named, lastSeen, abandonedRound, now }: PracticeFacts): Practice | null {
  if (recorded) return 'recording';
  if (named) return 'named';
  if (lastSeen && now - lastSeen.at < REPEAT_MS) return 'repeat';
  return abandonedRound ? 'redraw' : null;
}
