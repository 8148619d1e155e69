import type { Clock } from '../common/clock.ts';
import type { Random } from '../common/random.ts';
import type { Mention, Player } from '../reply/reply.ts';
import type { Sandbox } from '../sandbox/sandbox.ts';
import type { Practice } from '../store/round-record.ts';
import type { Store } from '../store/store.ts';
import type { Log } from '../telemetry/log.ts';
import type { Meter } from '../telemetry/meter.ts';
import type { DrillFilter } from './draw.ts';
import type { DrillSelection } from './drill-selection.ts';
import type { JudgeAndDrills } from './investigation.ts';
import type { Notifier } from './notifier.ts';

export interface GameDayOrigin {
  startedBy?: never;
  gameDay: string;
  onCall: Mention[];
  /** Called once a live fault shows, which can take minutes. It rejects if the team must not be paged now. */
  checkAgain(): Promise<unknown>;
}

/** Who started a round: a person, or a game day with its key and the people that it pages. */
export type Origin = { startedBy: Player; gameDay?: never } | GameDayOrigin;

export interface RunRequest {
  channel: string;
  origin: Origin;
  /** Its drills are in the order in which to try them. */
  filter: DrillFilter;
  whyPractice(selection: DrillSelection): Practice | null;
}

export interface RunServices {
  store: Store;
  notifier: Notifier;
  judging: JudgeAndDrills;
  clock: Clock;
  random: Random;
  log: Log;
  meter: Meter;
  /** The namespace name that a recording shows. */
  recordedNamespace: string;
  /** Absent when there is no cluster. */
  acquire: (() => Promise<Sandbox>) | undefined;
}
