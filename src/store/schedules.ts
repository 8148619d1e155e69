import type { Group, Player } from '../reply/reply.ts';
import type { Queries } from './queries.ts';

/** Days count from Monday, 1, to Sunday, 7. Times are minutes after midnight; `until` is absent for a single time. */
export type Timing = { days: number[]; from: number; until?: number; onceAWeek: boolean } | { cron: string };

export type OnCall = { rotation: Player[] } | { group: Group } | { pagerDuty: string };

export interface Plan {
  timing: Timing;
  zone: string;
  /** Topics and difficulties, as `start` takes them. */
  wish: string[];
  onCall?: OnCall;
  /** First and last dates, as YYYY-MM-DD. */
  skip: [string, string][];
}

export interface Schedule {
  id: number;
  channel: string;
  plan: Plan;
  /** A player's id. It is stored beside the plan, in the same JSON. Schedules from older releases have none. */
  createdBy?: string | undefined;
  paused: boolean;
  turn: number;
  next: { opensAt: number; dueAt: number } | undefined;
}

type Row = Pick<Schedule, 'id' | 'channel' | 'turn'> & {
  plan: string;
  paused: number;
  opens_at: number | null;
  due_at: number;
};

export class ScheduleStore {
  readonly #sql: Queries;

  constructor(sql: Queries) {
    this.#sql = sql;
  }

  all(): Schedule[] {
    return this.#sql
      .all<Row>('SELECT * FROM schedules ORDER BY id')
      .map(({ plan: json, paused, opens_at, due_at, ...row }) => {
        const { createdBy, ...plan } = JSON.parse(json);
        const next = opens_at === null ? undefined : { opensAt: opens_at, dueAt: due_at };
        return { ...row, plan, createdBy, paused: !!paused, next };
      });
  }

  inChannel(channel: string): Schedule[] {
    return this.all().filter((schedule) => schedule.channel === channel);
  }

  /** Adds it, if it has no id yet. */
  save(schedule: Omit<Schedule, 'id'> & { id?: number }): Schedule {
    const { id, channel, plan, createdBy, paused, turn, next } = schedule;
    const values = [
      id,
      channel,
      JSON.stringify({ ...plan, createdBy }),
      Number(paused),
      turn,
      next?.opensAt,
      next?.dueAt,
    ];
    const { lastInsertRowid } = this.#sql.run('REPLACE INTO schedules VALUES (?, ?, ?, ?, ?, ?, ?)', ...values);
    return { ...schedule, id: Number(lastInsertRowid) };
  }

  remove(id: number): void {
    this.#sql.run('DELETE FROM schedules WHERE id = ?', id);
  }
}
