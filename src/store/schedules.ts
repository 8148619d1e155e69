import * as z from 'zod/mini';
import { KubedrillError } from '../common/errors.ts';
import type { Queries } from './queries.ts';
import { type OnDamaged, parseStored } from './stored-json.ts';

const timingSchema = z.union([
  z.object({
    /** Monday is 1, and Sunday is 7. */
    days: z.array(z.number()),
    /** Minutes after midnight. A single time has no `until`. */
    from: z.number(),
    until: z.optional(z.number()),
    onceAWeek: z.boolean(),
  }),
  z.object({ cron: z.string() }),
]);
export type Timing = z.infer<typeof timingSchema>;

const onCallSchema = z.union([
  z.object({ rotation: z.array(z.object({ id: z.string(), name: z.string() })) }),
  z.object({ group: z.object({ id: z.string(), handle: z.string() }) }),
  z.object({ pagerDuty: z.string() }),
]);
export type OnCall = z.infer<typeof onCallSchema>;

/** The column `schedules.plan`. */
const planSchema = z.object({
  timing: timingSchema,
  zone: z.string(),
  /** A team's app. A schedule with none is for the built-in app. */
  app: z.optional(z.string()),
  /** The drill filter: topics and difficulties, as `start` takes them. */
  wish: z.array(z.string()),
  onCall: z.optional(onCallSchema),
  /** First and last dates, as YYYY-MM-DD. */
  skip: z.array(z.tuple([z.string(), z.string()])),
  createdBy: z.optional(z.string()),
});
export type SchedulePlan = Omit<z.infer<typeof planSchema>, 'createdBy'>;

export interface Schedule {
  id: number;
  channel: string;
  plan: SchedulePlan;
  /** A player's id. It is stored beside the plan, in the same JSON. Schedules from older releases have none. */
  createdBy?: string | undefined;
  paused: boolean;
  turn: number;
  next: { opensAt: number; dueAt: number } | undefined;
}

/** A schedule whose plan cannot be read. It starts no game day, and its row stays until someone removes it. */
export interface DamagedSchedule {
  id: number;
  channel: string;
  error: KubedrillError;
}

type Row = Pick<Schedule, 'id' | 'channel' | 'turn'> & {
  plan: string;
  paused: number;
  opens_at: number | null;
  due_at: number;
};

function fromRow({ plan: json, paused, opens_at, due_at, id, channel, turn }: Row): Schedule | DamagedSchedule {
  const stored = parseStored(json, planSchema, {
    what: `Schedule ${id}`,
    advice: `It starts no game days. Remove it with \`/drill schedule remove ${id}\` and add it again, or restore a backup.`,
  });
  if (stored instanceof KubedrillError) return { id, channel, error: stored };
  const { createdBy, ...plan } = stored;
  const next = opens_at === null ? undefined : { opensAt: opens_at, dueAt: due_at };
  return { id, channel, turn, plan, createdBy, paused: !!paused, next };
}

export class ScheduleStore {
  readonly #sql: Queries;
  readonly #onDamaged: OnDamaged;

  constructor(sql: Queries, onDamaged: OnDamaged) {
    this.#sql = sql;
    this.#onDamaged = onDamaged;
  }

  /** Every schedule that can be read. A damaged one is reported and left out, so that the others still run. */
  all(): Schedule[] {
    const schedules = this.#read();
    for (const each of schedules) if ('error' in each) this.#onDamaged(each.error);
    return schedules.filter((each) => 'plan' in each);
  }

  damaged(): DamagedSchedule[] {
    return this.#read().filter((each) => 'error' in each);
  }

  inChannel(channel: string): Schedule[] {
    return this.all().filter((schedule) => schedule.channel === channel);
  }

  /** Replaces the schedule with this id, or adds a new one if there is no id. */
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

  #read(): (Schedule | DamagedSchedule)[] {
    return this.#sql.all<Row>('SELECT * FROM schedules ORDER BY id').map(fromRow);
  }
}
