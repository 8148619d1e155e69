import { randomUUID } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import Sqlite from 'better-sqlite3';
import { KubedrillError } from '../common/errors.ts';
import { cannotUseDatabase } from './database.ts';

export interface Lock {
  /** An id shared by every process that holds this lock in turn. Another process's Lease with it is from a dead one. */
  lineage: string;
  release(): void;
}

/** Stops a second bot from using a database. It is SQLite's file lock, which is released even if the process dies. */
export function lockDatabase(file: string): Lock {
  try {
    mkdirSync(dirname(file), { recursive: true });
    const lock = new Sqlite(`${file}.lock`, { timeout: 0 });
    lock.pragma('locking_mode = EXCLUSIVE');
    lock.exec('BEGIN EXCLUSIVE; CREATE TABLE IF NOT EXISTS lineage (id INTEGER PRIMARY KEY, name TEXT)');
    lock.prepare('INSERT OR IGNORE INTO lineage VALUES (1, ?)').run(randomUUID());
    lock.exec('COMMIT');
    return {
      lineage: String(lock.prepare('SELECT name FROM lineage').pluck().get()),
      release: () => void lock.close(),
    };
  } catch (error) {
    if ((error as { code?: string }).code !== 'SQLITE_BUSY') throw cannotUseDatabase(file, error);
    throw new KubedrillError(
      'storage',
      `Another "kubedrill serve" is using ${file}. Stop it first: only one bot can run for a Slack app.`,
    );
  }
}
