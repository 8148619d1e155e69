import type { Queries } from './queries.ts';

export class DigestStore {
  readonly #sql: Queries;

  constructor(sql: Queries) {
    this.#sql = sql;
  }

  isDue(channel: string, dueAt: number): boolean {
    return !this.#sql.one('SELECT 1 FROM digests WHERE channel = ? AND (NOT wanted OR sent_at >= ?)', channel, dueAt);
  }

  markSent(channel: string, at: number): void {
    const upsert =
      'INSERT INTO digests (channel, sent_at) VALUES (?, ?) ON CONFLICT DO UPDATE SET sent_at = excluded.sent_at';
    this.#sql.run(upsert, channel, at);
  }

  setWanted(channel: string, wanted: boolean): void {
    const upsert =
      'INSERT INTO digests (channel, wanted) VALUES (?, ?) ON CONFLICT DO UPDATE SET wanted = excluded.wanted';
    this.#sql.run(upsert, channel, Number(wanted));
  }
}
