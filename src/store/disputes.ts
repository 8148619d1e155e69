import type { Player } from '../reply/reply.ts';
import type { PlayerStore } from './players.ts';
import type { Queries } from './queries.ts';

export type Ruling = 'accepted' | 'rejected';

/** A disputed guess, with the answer of its round. */
export interface Dispute {
  id: number;
  reason: string;
  ruling: Ruling | null;
  playerId: string;
  playerName: string;
  text: string;
  reading: string;
  at: number;
  round: number;
  app: string;
  drill: string;
  victim: string | null;
  diagnosedAt: number | null;
}

const DISPUTES = `
  SELECT disputes.id, reason, ruling, player AS playerId, name AS playerName, text, reading, guess.at,
         round, app, drill, victim, diagnosed_at AS diagnosedAt
  FROM disputes
  JOIN actions AS guess ON guess.id = disputes.guess
  JOIN rounds ON rounds.id = round
  JOIN players ON players.id = player
  WHERE channel = ?`;

export class DisputeStore {
  readonly #sql: Queries;
  readonly #players: PlayerStore;

  constructor(sql: Queries, players: PlayerStore) {
    this.#sql = sql;
    this.#players = players;
  }

  /** Disputes the player's latest undisputed guess that cost points, in the last round in which they guessed. */
  open(channel: string, player: Player, reason: string, at: number): Dispute | undefined {
    const [id] = this.#sql.column<number>(
      `WITH mine AS (
         SELECT actions.* FROM actions JOIN rounds ON rounds.id = round
         WHERE channel = :channel AND player = :player AND kind = 'guess')
       INSERT INTO disputes (guess, reason, at)
       SELECT id, :reason, :at FROM mine
       WHERE round = (SELECT max(round) FROM mine) AND verdict = 'wrong' AND id NOT IN (SELECT guess FROM disputes)
       ORDER BY id DESC LIMIT 1
       RETURNING id`,
      { channel, player: player.id, reason, at },
    );
    return id === undefined ? undefined : this.find(channel, id);
  }

  find(channel: string, id: number): Dispute | undefined {
    return this.#sql.one(`${DISPUTES} AND disputes.id = ?`, channel, id);
  }

  listOpen(channel: string): Dispute[] {
    return this.#sql.all(`${DISPUTES} AND ruling IS NULL ORDER BY disputes.id`, channel);
  }

  rule(id: number, ruling: Ruling, admin: Player): void {
    this.#sql.run(
      'UPDATE disputes SET ruling = ?, ruled_by = ? WHERE id = ?',
      ruling,
      this.#players.remember(admin),
      id,
    );
    if (ruling === 'accepted') {
      this.#sql.run("UPDATE actions SET verdict = 'right' WHERE id = (SELECT guess FROM disputes WHERE id = ?)", id);
    }
  }
}
