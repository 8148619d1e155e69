import type { Player } from '../reply/reply.ts';
import type { Queries } from './queries.ts';

export class PlayerStore {
  readonly #sql: Queries;

  constructor(sql: Queries) {
    this.#sql = sql;
  }

  /** Adds or updates a player, and returns the id. A name that is only the id does not replace a known name. */
  remember({ id, name }: Player): string {
    this.#sql.run(
      `INSERT INTO players (id, name) VALUES (?, ?)
       ON CONFLICT DO UPDATE SET name = excluded.name WHERE excluded.name NOT IN (name, id)`,
      id,
      name,
    );
    return id;
  }

  find(idOrName: string): (Player & { hidden: 0 | 1 }) | undefined {
    return this.#sql.one(
      "SELECT * FROM players WHERE id <> '' AND (id = :it OR name = :it COLLATE NOCASE) ORDER BY id = :it DESC",
      { it: idOrName },
    );
  }

  setHidden(player: Player, hidden: boolean): void {
    this.#sql.run('UPDATE players SET hidden = ? WHERE id = ?', Number(hidden), this.remember(player));
  }

  /** Removes the person and all that they typed. Their teams keep their rounds and points. */
  forget(id: string): void {
    const steps = [
      'DELETE FROM disputes WHERE guess IN (SELECT id FROM actions WHERE player = :id)',
      "UPDATE disputes SET ruled_by = '' WHERE ruled_by = :id",
      "UPDATE actions SET player = '', text = '' WHERE player = :id",
      "UPDATE rounds SET started_by = '' WHERE started_by = :id",
      "UPDATE rounds SET solved_by = '' WHERE solved_by = :id",
      'DELETE FROM scores WHERE player = :id',
      'DELETE FROM results WHERE board IN (0, 2) AND entrant = :id',
      'DELETE FROM players WHERE id = :id',
    ];
    this.#sql.atomically(() => {
      for (const step of steps) this.#sql.run(step, { id });
    });
    this.#sql.truncateWal();
  }
}
