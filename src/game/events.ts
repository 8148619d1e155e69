import type { App, Symptom } from '../app/app.ts';
import type { Mention, Player } from '../reply/reply.ts';
import type { RoundRecord } from '../store/round-record.ts';

export type PreparingStep = 'claiming' | 'injecting' | 'waiting' | 'redrawing';

/** What the game tells a channel without having been asked. Only `ended` knows the answer. */
export type GameEvent =
  | { kind: 'preparing'; startedBy: Player; step: PreparingStep }
  | {
      kind: 'paged';
      round: number;
      /** Undefined unless it is a game day. */
      onCall: Mention[] | undefined;
      app: App;
      symptom: Symptom;
      namespace: string;
      recorded: boolean;
      limitMs: number;
    }
  | { kind: 'unanswered'; round: number; waitedMs: number; leftMs: number }
  | { kind: 'still-broken'; problems: string[] }
  /** `confirms` is set when this is the first that the team hears of its diagnosis being right. */
  | { kind: 'ended'; round: RoundRecord; confirms: boolean }
  | { kind: 'voided'; reason: string };

/** Resolves once the channel has the event. */
export type Announce = (channel: string, event: GameEvent) => Promise<void>;
