import type { App, Symptom } from '../app/app.ts';
import type { Mention, Player } from '../reply/reply.ts';
import type { RoundRecord } from '../store/round-record.ts';
import type { Alert } from './graphs/alert.ts';

export type PreparingStep = 'claiming' | 'injecting' | 'waiting' | 'redrawing';

/** Messages that the game sends by itself, not as a reply. Only `ended` contains the answer. */
export type GameEvent =
  | { kind: 'preparing'; startedBy: Player; step: PreparingStep }
  | {
      kind: 'paged';
      round: number;
      /** Who is paged on a game day. Undefined in any other round. */
      onCall: Mention[] | undefined;
      app: App;
      symptom: Symptom;
      /** The drill's own words for the page, in place of the app's. */
      pageText?: string | undefined;
      /** Undefined if it could not be measured in time. */
      alert: Alert | undefined;
      namespace: string;
      recorded: boolean;
      /** The bot has a cluster and nobody asked for a recording, so the team may wonder why it gets one. */
      isTooDangerous: boolean;
      limitMs: number;
    }
  | { kind: 'unanswered'; round: number; waitedMs: number; leftMs: number }
  /** Before the diagnosis, the result of a write is told only as customers see it. */
  | { kind: 'served-again'; afterMs: number }
  | { kind: 'still-hurt'; problem: string }
  /** After the diagnosis. `isMitigated` is set when customers are served in spite of the problems. */
  | { kind: 'still-broken'; problems: string[]; isMitigated: boolean }
  /** `confirms` is set when the team has not yet been told that its diagnosis was right. */
  | { kind: 'ended'; round: RoundRecord; confirms: boolean }
  | { kind: 'voided'; reason: string };

/** Resolves once the channel has the event. */
export type Announce = (channel: string, event: GameEvent) => Promise<void>;
