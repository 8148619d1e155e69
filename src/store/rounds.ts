import { KubedrillError } from '../common/errors.ts';
import type { Player } from '../reply/reply.ts';
import type { PlayerStore } from './players.ts';
import type { Queries } from './queries.ts';
import {
  type Draw,
  type Lesson,
  lessonSchema,
  type Outcome,
  type PlayerAction,
  ROUND_COLUMNS,
  type RoundRecord,
  type RoundRow,
  SCORING,
  type Share,
  type Traffic,
  trafficSchema,
} from './round-record.ts';
import { type OnDamaged, parseStored } from './stored-json.ts';

/** A round whose channel has not heard how it ended, or which has not ended. */
export interface UnannouncedRound {
  id: number;
  channel: string;
  endedAt: number | null;
  remark: string | null;
}

/** Adds a round's leaderboard rows: one for the team, and one for each player who started it or did anything in it. */
const RESULTS = `
  WITH round AS (SELECT *, 2 * (practice NOT NULL) AS board FROM rounds
                 WHERE id = :round AND paged_at NOT NULL AND outcome <> 'void'),
       taking_part (player) AS (SELECT started_by FROM round UNION SELECT player FROM actions WHERE round = :round)
  INSERT INTO results
  SELECT board + 1, channel, paged_at, id, coalesce(points, 0), diagnosed_at - paged_at FROM round
  UNION ALL
  SELECT board, player, paged_at, id,
         coalesce((SELECT points FROM scores WHERE round = :round AND player = taking_part.player), 0),
         diagnosed_at - paged_at
  FROM round, taking_part WHERE player <> ''`;

/** What happens in rounds, written as it happens. */
export class RoundStore {
  readonly #sql: Queries;
  readonly #players: PlayerStore;
  readonly #onDamaged: OnDamaged;

  constructor(sql: Queries, players: PlayerStore, onDamaged: OnDamaged) {
    this.#sql = sql;
    this.#players = players;
    this.#onDamaged = onDamaged;
  }

  begin(
    channel: string,
    at: number,
    { startedBy, gameDay }: { startedBy?: Player; gameDay?: string },
    app = 'shop',
  ): number {
    const starter = startedBy && this.#players.remember(startedBy);
    const insert =
      'INSERT INTO rounds (channel, started_at, started_by, game_day, scoring, app) VALUES (?, ?, ?, ?, ?, ?)';
    return Number(this.#sql.run(insert, channel, at, starter, gameDay, SCORING, app).lastInsertRowid);
  }

  /** Removes a round that was cancelled before its page, so that it leaves no record. */
  discard(round: number): void {
    this.#sql.atomically(() => {
      this.#sql.run('DELETE FROM debriefs WHERE round = ?', round);
      this.#sql.run('DELETE FROM rounds WHERE id = ?', round);
    });
  }

  /** Stores which drill the round plays. It replaces any earlier draw. */
  draw(round: number, draw: Draw, lesson: Lesson): void {
    this.#sql.atomically(() => {
      this.#sql.run(
        `UPDATE rounds SET (drill, topic, difficulty, victim, sandbox, practice) =
           (:drill, :topic, :difficulty, :victim, :sandbox, :practice) WHERE id = :round`,
        { ...draw, round },
      );
      this.#sql.run('INSERT OR REPLACE INTO debriefs (round, lesson) VALUES (?, ?)', round, JSON.stringify(lesson));
    });
  }

  page(round: number, at: number): void {
    this.#sql.run('UPDATE rounds SET paged_at = ? WHERE id = ?', at, round);
  }

  /** Stores a player's action and returns its id. The first action of any kind acknowledges the page. */
  act(round: number, { player, at, kind, text, reading, verdict }: PlayerAction): number {
    return this.#sql.atomically(() => {
      this.#sql.run('UPDATE rounds SET acknowledged_at = ? WHERE id = ? AND acknowledged_at IS NULL', at, round);
      const insert =
        'INSERT INTO actions (round, player, at, kind, text, reading, verdict) VALUES (?, ?, ?, ?, ?, ?, ?)';
      const author = this.#players.remember(player);
      return Number(this.#sql.run(insert, round, author, at, kind, text, reading, verdict).lastInsertRowid);
    });
  }

  noteEvidence(action: number, pieces: number): void {
    this.#sql.run('UPDATE actions SET evidence = evidence + ? WHERE id = ?', pieces, action);
  }

  noteInspection(action: number): void {
    this.#sql.run('UPDATE actions SET inspected = 1 WHERE id = ?', action);
  }

  /** `unrelated` are the components that the command changed although they had no part in the fault. */
  noteWrite(action: number, write: PlayerAction['write'], unrelated: string[]): void {
    this.#sql.run(
      'UPDATE actions SET write = ?, unrelated = ? WHERE id = ?',
      write,
      unrelated.join(' ') || null,
      action,
    );
  }

  noteFailure(action: number): void {
    this.#sql.run('UPDATE actions SET failed = 1 WHERE id = ?', action);
  }

  noteHarm(action: number): void {
    this.#sql.run('UPDATE actions SET harmed = 1 WHERE id = ?', action);
  }

  /** Stores when customers were served again, and after which commands. */
  mitigate(round: number, { at, actions, isFirst }: { at: number; actions: number[]; isFirst: boolean }): void {
    this.#sql.atomically(() => {
      this.#sql.run('UPDATE rounds SET mitigated_at = ?, mitigated_first = ? WHERE id = ?', at, Number(isFirst), round);
      for (const action of actions) this.#sql.run('UPDATE actions SET mitigated = 1 WHERE id = ?', action);
    });
  }

  /** Stores who found the cause, and when. It replaces any earlier solution. */
  solve(round: number, player: Player, at: number): void {
    const update = "UPDATE rounds SET outcome = 'solved', solved_by = ?, diagnosed_at = ? WHERE id = ?";
    this.#sql.run(update, player.id, at, round);
  }

  /** Stores when the app was fixed. Null takes that back, after a write that may have undone the fix. */
  recover(round: number, at: number | null): void {
    this.#sql.run('UPDATE rounds SET recovered_at = ? WHERE id = ?', at, round);
  }

  /** Stores the points and each player's share. It replaces any earlier score. */
  score(round: number, points: number, shares: Share[]): void {
    this.#sql.atomically(() => {
      this.#sql.run('UPDATE rounds SET points = ? WHERE id = ?', points, round);
      this.#sql.run('DELETE FROM scores WHERE round = ?', round);
      for (const share of shares)
        this.#sql.run('INSERT INTO scores VALUES (?, ?, ?)', round, share.player.id, share.points);
      this.#refreshResults(round);
    });
  }

  /** Stores how the round ended. A solved round stays solved. */
  end(round: number, outcome: Outcome, at: number, remark?: string): void {
    this.#sql.atomically(() => {
      const update = 'UPDATE rounds SET outcome = coalesce(outcome, ?), ended_at = ?, remark = ? WHERE id = ?';
      this.#sql.run(update, outcome, at, remark, round);
      this.#refreshResults(round);
    });
  }

  saveTraffic(round: number, traffic: Traffic): void {
    this.#sql.run('UPDATE debriefs SET traffic = ? WHERE round = ?', JSON.stringify(traffic), round);
  }

  markAnnounced(round: number): void {
    this.#sql.run('UPDATE rounds SET told = 1 WHERE id = ?', round);
  }

  unannounced(): UnannouncedRound[] {
    return this.#sql.all('SELECT id, channel, ended_at AS endedAt, remark FROM rounds WHERE NOT told');
  }

  /** Reads only the round's own row, which has no JSON. Undefined for a round that never reached its page. */
  loadRow(round: number): RoundRow | undefined {
    return this.#sql.one(`SELECT ${ROUND_COLUMNS} FROM rounds WHERE id = ? AND paged_at NOT NULL`, round);
  }

  /**
   * Reads everything about a round. Undefined for one that never reached its page. Throws if its lesson is damaged.
   * A damaged chart is reported and left out.
   */
  load(round: number): RoundRecord | undefined {
    const found = this.#sql.one<RoundRow & { lesson: string; traffic: string | null; solvedBy: string | null }>(
      `SELECT ${ROUND_COLUMNS}, lesson, traffic, solved_by AS solvedBy
       FROM rounds JOIN debriefs ON round = id WHERE id = ? AND paged_at NOT NULL`,
      round,
    );
    if (!found) return undefined;
    const { lesson, traffic, solvedBy, ...row } = found;
    const withPlayers = <T>(sql: string): (T & { player: Player })[] =>
      this.#sql.all<Player>(sql, round).map(({ id, name, ...rest }) => ({ ...(rest as T), player: { id, name } }));
    return {
      ...row,
      lesson: this.#parseLesson(round, lesson),
      traffic: traffic ? this.#parseTraffic(round, traffic) : undefined,
      solver: this.#sql.one('SELECT id, name FROM players WHERE id = ?', solvedBy),
      actions: withPlayers<PlayerAction>(`
        SELECT player AS id, name, at, kind, text, evidence, reading, verdict, inspected, write, unrelated,
               mitigated, harmed, failed
        FROM actions JOIN players ON players.id = player WHERE round = ? ORDER BY actions.id`),
      shares: withPlayers<Share>(`
        SELECT id, name, points FROM scores JOIN players ON id = player WHERE round = ? ORDER BY points DESC`),
    };
  }

  #parseLesson(round: number, json: string): Lesson {
    const lesson = parseStored(json, lessonSchema, {
      what: `The debrief of round ${round}`,
      advice: 'The round and its points are kept. To get the debrief back, restore a backup.',
    });
    if (lesson instanceof KubedrillError) throw lesson;
    return lesson;
  }

  #parseTraffic(round: number, json: string): Traffic | undefined {
    const traffic = parseStored(json, trafficSchema, {
      what: `The chart of round ${round}`,
      advice: 'The debrief is shown without it.',
    });
    if (!(traffic instanceof KubedrillError)) return traffic;
    this.#onDamaged(traffic);
    return undefined;
  }

  #refreshResults(round: number): void {
    this.#sql.run('DELETE FROM results WHERE round = ?', round);
    this.#sql.run(RESULTS, { round });
  }
}
