import type { Queries } from './queries.ts';

export interface Board {
  /** Rank teams instead of players. A team is a channel. */
  teams: boolean;
  practice: boolean;
  /** Undefined means all time. */
  since: number | undefined;
}

export interface Standing {
  id: string;
  name: string;
  /** Equal points share a rank. */
  rank: number;
  points: number;
  played: number;
  solved: number;
  medianMs: number | undefined;
  /** How many of their latest rounds in a row were solved. */
  streak: number;
}

/** One player's result in one round. */
export interface Participation {
  topic: string;
  practice: 0 | 1;
  points: number;
  /** The team's time. Null unless it was solved. */
  diagnosisMs: number | null;
  /** Null unless a write had customers served again. */
  mitigationMs: number | null;
}

const ALL_TIME = 'SELECT * FROM totals WHERE board = :board';
const SINCE = `
  SELECT entrant, sum(results.points) AS points, count(*) AS played, count(diagnosis_ms) AS solved
  FROM totals CROSS JOIN results USING (board, entrant) WHERE board = :board AND at >= :since GROUP BY entrant`;
const OF_ENTRANT = 'board = :board AND entrant = :id';

export class StandingStore {
  readonly #sql: Queries;

  constructor(sql: Queries) {
    this.#sql = sql;
  }

  top({ teams, practice, since }: Board, limit: number): Standing[] {
    const scope = { board: Number(teams) + 2 * Number(practice), since: since ?? 0 };
    const leaders = this.#sql.all<Omit<Standing, 'medianMs' | 'streak'>>(
      `SELECT entrant AS id, coalesce(name, entrant) AS name, rank() OVER (ORDER BY points DESC) AS rank,
              points, played, solved
       FROM (${since === undefined ? ALL_TIME : SINCE}) LEFT JOIN players ON id = entrant
       WHERE points > 0 AND hidden IS NOT 1 ORDER BY rank, played, name LIMIT :limit`,
      { ...scope, limit },
    );
    return leaders.map((leader) => {
      const entrant = { ...scope, id: leader.id };
      return { ...leader, medianMs: this.#median(entrant, leader.solved), streak: this.#streak(entrant) };
    });
  }

  /** A player's results, oldest first. A round has none until it is solved or over, so no topic reveals an answer. */
  participations(player: string): Participation[] {
    return this.#sql.all(
      `SELECT topic, board / 2 AS practice, results.points, diagnosis_ms AS diagnosisMs,
              mitigated_at - paged_at AS mitigationMs
       FROM results JOIN rounds ON id = round WHERE board IN (0, 2) AND entrant = ? ORDER BY at, round`,
      player,
    );
  }

  #median(entrant: object, solved: number): number | undefined {
    const [middle] = this.#sql.column<number | null>(
      `SELECT avg(diagnosis_ms) FROM (
         SELECT diagnosis_ms FROM results INDEXED BY results_by_speed
         WHERE ${OF_ENTRANT} AND diagnosis_ms NOT NULL AND at >= :since ORDER BY diagnosis_ms LIMIT :take OFFSET :skip)`,
      { ...entrant, take: 2 - (solved % 2), skip: Math.floor((solved - 1) / 2) },
    );
    return middle ?? undefined;
  }

  #streak(entrant: object): number {
    const [streak = 0] = this.#sql.column<number>(
      `SELECT count(*) FROM results WHERE ${OF_ENTRANT} AND diagnosis_ms NOT NULL AND at >= coalesce(
         (SELECT at FROM results WHERE ${OF_ENTRANT} AND diagnosis_ms IS NULL ORDER BY at DESC LIMIT 1), 0)`,
      entrant,
    );
    return streak;
  }
}
