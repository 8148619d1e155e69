import type { Queries } from './queries.ts';
import { type Outcome, ROUND_COLUMNS, type RoundRow } from './round-record.ts';

/** The last time that a drill was played. */
export interface LastPlayed {
  drill: string;
  topic: string;
  at: number;
  /** 1 if the team guessed wrong, gave up, aborted or ran out of time. */
  missed: 0 | 1;
}

export interface PastRound extends RoundRow {
  /** Null when nobody solved it, or the solver has left the board. */
  solver: string | null;
  hints: number;
  wrongGuesses: number;
}

/** Selects only rounds that have ended, because a running round would give its answer away. */
const PAST_ROUNDS = `
  SELECT ${ROUND_COLUMNS}, (SELECT name FROM players WHERE id = solved_by AND NOT hidden) AS solver,
         (SELECT count(*) FROM actions WHERE round = rounds.id AND kind = 'hint') AS hints,
         (SELECT count(*) FROM actions WHERE round = rounds.id AND verdict = 'wrong') AS wrongGuesses
  FROM rounds WHERE paged_at NOT NULL AND ended_at NOT NULL`;

/** Queries about earlier rounds. */
export class HistoryStore {
  readonly #sql: Queries;

  constructor(sql: Queries) {
    this.#sql = sql;
  }

  /** The channel's rounds, newest first. */
  inChannel(channel: string, { since = 0, limit = -1 } = {}): PastRound[] {
    const query = `${PAST_ROUNDS} AND channel = ? AND paged_at >= ? ORDER BY paged_at DESC, id DESC LIMIT ?`;
    return this.#sql.all(query, channel, since, limit);
  }

  /** The rounds of all channels, oldest first. */
  everywhere(): PastRound[] {
    return this.#sql.all(`${PAST_ROUNDS} ORDER BY id`);
  }

  /** Each drill that the channel has played on an app, or that the player has played live in any channel since a time. */
  lastPlayed(channel: string, player: string | undefined, since: number, app = 'shop'): LastPlayed[] {
    return this.#sql.all(
      `SELECT drill, topic, max(paged_at) AS at,
              outcome IN ('gave-up', 'timed-out', 'aborted')
                OR EXISTS (SELECT 1 FROM actions WHERE round = rounds.id AND verdict = 'wrong') AS missed
       FROM rounds
       WHERE paged_at NOT NULL AND app = :app AND (channel = :channel OR sandbox NOT NULL AND id IN
               (SELECT round FROM results WHERE board IN (0, 2) AND entrant = :player AND at >= :since))
       GROUP BY drill`,
      { channel, player, since, app },
    );
  }

  /** Whether the channel or the player aborted or gave up a ranked round that was paged since a time. */
  abandonedRound(channel: string, player: string, since: number): boolean {
    return !!this.#sql.one(
      `SELECT 1 FROM rounds WHERE (channel = ? OR started_by = ?) AND paged_at > ?
         AND practice IS NULL AND outcome IN ('aborted', 'gave-up')`,
      channel,
      player,
      since,
    );
  }

  /** The rounds that were started for one game day. */
  attempts(gameDay: string): { pagedAt: number | null; outcome: Outcome | null; remark: string | null }[] {
    return this.#sql.all('SELECT paged_at AS pagedAt, outcome, remark FROM rounds WHERE game_day = ?', gameDay);
  }

  /** The channels in which the player has taken part in a round, or is taking part in one. */
  channelsOf(player: string): string[] {
    return this.#sql.column(
      `SELECT channel FROM rounds WHERE started_by = :player
       UNION SELECT channel FROM rounds WHERE id IN (SELECT round FROM actions WHERE player = :player)`,
      { player },
    );
  }

  lastChannelIn(sandbox: string): string | undefined {
    return this.#sql.column<string>(
      'SELECT channel FROM rounds WHERE sandbox = ? ORDER BY id DESC LIMIT 1',
      sandbox,
    )[0];
  }

  activeChannels(since: number): string[] {
    return this.#sql.column(
      `SELECT DISTINCT entrant FROM totals WHERE board IN (1, 3)
         AND EXISTS (SELECT 1 FROM results WHERE board = totals.board AND entrant = totals.entrant AND at >= ?)`,
      since,
    );
  }
}
