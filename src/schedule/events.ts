import type { Schedule } from '../store/schedules.ts';

export type ScheduleEvent =
  /** `schedule` has already moved on to its next game day. */
  | { kind: 'skipped'; schedule: Schedule; opensAt: number; reason: string }
  /** For whoever looks after the schedule, since its channel cannot be told. */
  | { kind: 'undeliverable'; schedule: Schedule; opensAt: number; reason: string; isSkipped: boolean }
  | { kind: 'digest'; until: number };

/** A person's id as the channel sends a direct message. */
export type AnnounceSchedule = (channel: string, event: ScheduleEvent) => Promise<void>;
