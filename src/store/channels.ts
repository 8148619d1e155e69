import type { Queries } from './queries.ts';

const TEAM_RESULTS = 'FROM results WHERE board IN (1, 3) AND entrant = :from';

/** Moves everything that is stored about a channel to its new id. */
export function moveChannel(sql: Queries, from: string, to: string): void {
  if (from === to) return;
  sql.durably(() => {
    for (const table of ['rounds', 'schedules', 'digests'])
      sql.run(`UPDATE OR REPLACE ${table} SET channel = :to WHERE channel = :from`, { from, to });
    // The triggers that keep the totals see inserts and deletes only.
    sql.run(`INSERT INTO results SELECT board, :to, at, round, points, diagnosis_ms ${TEAM_RESULTS}`, { from, to });
    sql.run(`DELETE ${TEAM_RESULTS}`, { from });
  });
}
