import * as z from 'zod/mini';
import type { Player } from '../reply/reply.ts';

/** The version of the scoring rules for new rounds. A stored round keeps its own. */
export const SCORING = 2;

export const OUTCOMES = ['solved', 'gave-up', 'timed-out', 'unanswered', 'aborted', 'void'] as const;
export type Outcome = (typeof OUTCOMES)[number];
export type Verdict = 'right' | 'wrong' | 'repeated' | 'unclear';
/** Why a round counts as practice, and is not ranked. */
export type Practice = 'recording' | 'named' | 'repeat' | 'redraw';

/** The column `debriefs.lesson`: the drill's debrief texts, copied when the round was played. */
export const lessonSchema = z.object({
  title: z.string(),
  mechanism: z.string(),
  /** The commands that show the evidence. */
  trail: z.array(z.string()),
  /** How many pieces of evidence there are to find. */
  clues: z.number(),
  remedy: z.string(),
  fix: z.array(z.string()),
  trap: z.string(),
  /** The harmless changes and warnings of the round. Rounds of older releases had none. */
  redHerrings: z.optional(z.array(z.string())),
  prevention: z.string(),
  alert: z.string(),
  /** The address of the postmortem that a team's drill comes from. */
  postmortem: z.optional(z.string()),
});
export type Lesson = z.infer<typeof lessonSchema>;

/** The column `debriefs.traffic`: the data for the debrief's chart. */
export const trafficSchema = z.object({
  from: z.number(),
  stepMs: z.number().check(z.positive()),
  /** `milliseconds` is null if the customer's log line had no duration, because JSON stores NaN as null. */
  samples: z.array(
    z.object({
      checkouts: z.number(),
      failed: z.number(),
      milliseconds: z.nullable(z.number()),
      waitedMs: z.optional(z.number()),
    }),
  ),
  /** The app's words for the chart's titles. Older rounds have none, and no `waitedMs`. */
  words: z.optional(z.object({ request: z.string(), followUp: z.optional(z.string()) })),
  injectedAt: z.optional(z.number()),
});
export type Traffic = z.infer<typeof trafficSchema>;

export interface PlayerAction {
  player: Player;
  at: number;
  kind: 'ack' | 'command' | 'hint' | 'guess';
  text: string;
  evidence?: number;
  /** The command took a close look at what was broken. */
  inspected?: 0 | 1;
  /** Set for a command that changed something. */
  write?: 'change' | 'restore' | null;
  /** The components that it changed although they had no part in the fault, separated by spaces. */
  unrelated?: string | null;
  /** Customers were served again after it. */
  mitigated?: 0 | 1;
  /** Customers were worse off after it. */
  harmed?: 0 | 1;
  /** The command was refused, or ended with an error. */
  failed?: 0 | 1;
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
  /** The app's name. The app itself may be gone from the settings. */
  app: string;
  gameDay: string | null;
  startedAt: number;
  pagedAt: number;
  acknowledgedAt: number | null;
  mitigatedAt: number | null;
  /** The write that mitigated came before the diagnosis. */
  mitigatedFirst: 0 | 1;
  diagnosedAt: number | null;
  recoveredAt: number | null;
  endedAt: number | null;
  outcome: Outcome | null;
  remark: string | null;
  points: number | null;
  /** The version of the scoring rules that it was played by. */
  scoring: number;
}

/** Everything that is stored about a round that reached its page. */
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
  ended_at AS endedAt, outcome, remark, rounds.points, mitigated_at AS mitigatedAt, mitigated_first AS mitigatedFirst,
  scoring, app`;
