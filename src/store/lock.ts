import { randomUUID } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { KubedrillError } from '../common/errors.ts';
import { connect, refusal } from './database.ts';

export interface Lock {
  /** The same for each process that holds this lock in turn, so a claim under this name is a dead process's. */
  lineage: string;
  release(): void;
}

/** Keeps a second bot off a database. It is SQLite's own file lock, which the system lifts however a process dies. */
export function lockDatabase(file: string): Lock {
  try {
    mkdirSync(dirname(file), { recursive: true });
    const lock = connect(`${file}.lock`, { timeout: 0 });
    lock.pragma('locking_mode = EXCLUSIVE');
    lock.exec('BEGIN EXCLUSIVE; CREATE TABLE IF NOT EXISTS lineage (id INTEGER PRIMARY KEY, name TEXT)');
    lock.prepare('INSERT OR IGNORE INTO lineage VALUES (1, ?)').run(randomUUID());
    lock.exec('COMMIT');
    return {
      lineage: String(lock.prepare('SELECT name FROM lineage').pluck().get()),
      release: () => void lock.close(),
    };
  } catch (error) {
    if ((error as { code?: string }).code !== 'SQLITE_BUSY') throw refusal(file, error);
    throw new KubedrillError(
      'storage',
      `Another "kubedrill serve" is using ${file}. Stop it first: one bot serves one Slack app.`,
    );
  }
}
