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

export interface Store {
  players: PlayerStore;
  rounds: RoundStore;
  history: HistoryStore;
  standings: StandingStore;
  disputes: DisputeStore;
  schedules: ScheduleStore;
  digests: DigestStore;
  moveChannel(from: string, to: string): void;
  /** All of the work's writes happen, or none, and they are on the disk before it returns. */
  durably<T>(work: () => T): T;
  /** Throws unless the database takes a write. */
  probe(): void;
  close(): void;
}

export function storeOn(database: Database): Store {
  const sql = new Queries(database);
  const players = new PlayerStore(sql);
  return {
    players,
    rounds: new RoundStore(sql, players),
    history: new HistoryStore(sql),
    standings: new StandingStore(sql),
    disputes: new DisputeStore(sql, players),
    schedules: new ScheduleStore(sql),
    digests: new DigestStore(sql),
    moveChannel: (from, to) => moveChannel(sql, from, to),
    durably: (work) => sql.durably(work),
    probe: () => void database.pragma(`user_version = ${database.pragma('user_version', { simple: true })}`),
    close: () => void database.close(),
  };
}

export function openStore(file: string): Store {
  return storeOn(openDatabase(file));
}
