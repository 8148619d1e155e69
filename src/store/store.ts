import type { Log } from '../telemetry/log.ts';
import { moveChannel } from './channels.ts';
import { type Database, openDatabase } from './database.ts';
import { DigestStore } from './digests.ts';
import { DisputeStore } from './disputes.ts';
import { HistoryStore } from './history.ts';
import { PlayerStore } from './players.ts';
import { Queries } from './queries.ts';
import { RoundStore } from './rounds.ts';
import { ScheduleStore } from './schedules.ts';
import { StandingStore } from './standings.ts';
import type { OnDamaged } from './stored-json.ts';

export interface Store {
  players: PlayerStore;
  rounds: RoundStore;
  history: HistoryStore;
  standings: StandingStore;
  disputes: DisputeStore;
  schedules: ScheduleStore;
  digests: DigestStore;
  moveChannel(from: string, to: string): void;
  /** Runs the work in one transaction, which is on the disk before this returns. */
  durably<T>(work: () => T): T;
  /** Makes a test write, and throws if it fails. */
  probe(): void;
  close(): void;
}

/** Logs each damaged value once, because the schedules are read every few seconds. */
function logOnce(log: Log | undefined): OnDamaged {
  const logged = new Set<string>();
  return (error) => {
    if (!logged.has(error.message)) log?.error('a stored value is damaged', error);
    logged.add(error.message);
  };
}

export function storeOn(database: Database, log?: Log): Store {
  const onDamaged = logOnce(log);
  const sql = new Queries(database);
  const players = new PlayerStore(sql);
  return {
    players,
    rounds: new RoundStore(sql, players, onDamaged),
    history: new HistoryStore(sql),
    standings: new StandingStore(sql),
    disputes: new DisputeStore(sql, players),
    schedules: new ScheduleStore(sql, onDamaged),
    digests: new DigestStore(sql),
    moveChannel: (from, to) => moveChannel(sql, from, to),
    durably: (work) => sql.durably(work),
    probe: () => void database.pragma(`user_version = ${database.pragma('user_version', { simple: true })}`),
    close: () => void database.close(),
  };
}

export function openStore(file: string, log?: Log): Store {
  return storeOn(openDatabase(file), log);
}
