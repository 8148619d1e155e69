import type { Sample } from '../reply/chart.ts';
import type { Player } from '../reply/reply.ts';

export const OUTCOMES = ['solved', 'gave-up', 'timed-out', 'unanswered', 'aborted', 'void'] as const;
export type Outcome = (typeof OUTCOMES)[number];
export type Verdict = 'right' | 'wrong' | 'repeated' | 'unclear';
/** Why a round is kept apart from the ranked ones. */
export type Practice = 'recording' | 'named' | 'repeat' | 'redraw';

/** What a drill teaches, as it stood when the round was played. */
export interface Lesson {
  title: string;
  mechanism: string;
  /** The commands that show the evidence. */
  trail: string[];
  /** How many pieces of evidence there are to find. */
  clues: number;
  remedy: string;
  fix: string[];
  trap: string;
  prevention: string;
  alert: string;
}

export interface Traffic {
  from: number;
  stepMs: number;
  samples: Sample[];
  injectedAt: number | undefined;
}

export interface PlayerAction {
  player: Player;
  at: number;
  kind: 'ack' | 'command' | 'hint' | 'guess';
  text: string;
  evidence?: number;
  reading?: string | null;
  verdict?: Verdict | null;
}

export interface Share {
  player: Player;
  points: number;
}

export interface Draw {
  drill: string;
  topic: string;
  difficulty: string;
  victim: string | null;
  sandbox: string | null;
  practice: Practice | null;
}

/** The row of a round that reached its page. */
export interface RoundRow extends Draw {
  id: number;
  channel: string;
  gameDay: string | null;
  startedAt: number;
  pagedAt: number;
  acknowledgedAt: number | null;
  diagnosedAt: number | null;
  recoveredAt: number | null;
  endedAt: number | null;
  outcome: Outcome | null;
  remark: string | null;
  points: number | null;
}

/** All that is kept of a round that reached its page. */
export interface RoundRecord extends RoundRow {
  solver: Player | undefined;
  lesson: Lesson;
  traffic: Traffic | undefined;
  actions: PlayerAction[];
  shares: Share[];
}

export const ROUND_COLUMNS = `
  rounds.id, channel, game_day AS gameDay, drill, topic, difficulty, victim, sandbox, practice, started_at AS startedAt,
  paged_at AS pagedAt, acknowledged_at AS acknowledgedAt, diagnosed_at AS diagnosedAt, recovered_at AS recoveredAt,
  ended_at AS endedAt, outcome, remark, rounds.points`;
