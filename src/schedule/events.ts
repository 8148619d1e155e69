import type { Schedule } from '../store/schedules.ts';

export type ScheduleEvent =
  /** `schedule` has already moved on to its next game day. */
  | { kind: 'skipped'; schedule: Schedule; opensAt: number; reason: string }
  /** Sent to the schedule's owner, because the bot cannot post in its channel. */
  | { kind: 'undeliverable'; schedule: Schedule; opensAt: number; reason: string; isSkipped: boolean }
  | { kind: 'digest'; until: number };

/** Posts an event. If `channel` is a person's id, it is a direct message. */
export type AnnounceSchedule = (channel: string, event: ScheduleEvent) => Promise<void>;
