import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import Sqlite from 'better-sqlite3';
import { KubedrillError, messageOf } from '../common/errors.ts';
import { packagePath } from '../common/paths.ts';

export type Database = Sqlite.Database;

/** "kdrl", in the header of every database that kubedrill made. */
const APPLICATION_ID = 0x6b64726c;

function shippedMigrations(): string[] {
  const folder = packagePath('db');
  return readdirSync(folder)
    .filter((name) => name.endsWith('.sql'))
    .sort()
    .map((name) => readFileSync(`${folder}/${name}`, 'utf8'));
}

function versionOf(database: Database, latest: number): number {
  const version = Number(database.pragma('user_version', { simple: true }));
  const isEmpty = database.prepare('SELECT count(*) FROM sqlite_schema').pluck().get() === 0;
  if (!isEmpty && database.pragma('application_id', { simple: true }) !== APPLICATION_ID) {
    throw new Error('it belongs to another program');
  }
  if (version > latest) throw new Error('a newer kubedrill wrote it, so upgrade this one');
  return version;
}

function requireUndamaged(database: Database): void {
  if (database.pragma('quick_check(1)', { simple: true }) !== 'ok')
    throw new Error('it is damaged, so restore a backup');
}

function migrate(database: Database, migrations: string[]): void {
  database
    .transaction(() => {
      // Read the version again under the write lock, because another process may be migrating too.
      for (const sql of migrations.slice(versionOf(database, migrations.length))) database.exec(sql);
      database.pragma(`application_id = ${APPLICATION_ID}`);
      database.pragma(`user_version = ${migrations.length}`);
    })
    .immediate();
}

/** The cause of an SQLite error, and what to do about it. Undefined for any other error. */
export function databaseAdvice(error: unknown): string | undefined {
  const code = String((error as { code?: unknown } | undefined)?.code);
  if (/^SQLITE_(FULL|IOERR)/.test(code)) return 'the disk is full or failing, so free some space';
  if (/^SQLITE_CORRUPT/.test(code)) return 'it is damaged, so restore a backup';
  return code.startsWith('SQLITE_') ? messageOf(error) : undefined;
}

export function cannotUseDatabase(file: string, error: unknown): KubedrillError {
  const cause = databaseAdvice(error) ?? messageOf(error).split('\n')[0];
  return new KubedrillError(
    'storage',
    `Cannot use the database ${file}: ${cause}. To use another file, set KUBEDRILL_DB.`,
  );
}

/** Opens the database, and creates or migrates it if needed. Nothing is written to a file that is refused. */
export function openDatabase(file: string, migrations = shippedMigrations()): Database {
  let database: Database | undefined;
  try {
    mkdirSync(dirname(file), { recursive: true });
    database = new Sqlite(file);
    const version = versionOf(database, migrations.length);
    requireUndamaged(database);
    if (version < migrations.length) migrate(database, migrations);
    database.pragma('journal_mode = WAL');
    // Overwrite deleted rows, so that data which a person asked to remove does not stay in free pages.
    database.pragma('secure_delete = ON');
    return database;
  } catch (error) {
    database?.close();
    throw cannotUseDatabase(file, error);
  }
}

export function requireDatabase(file: string): void {
  if (!existsSync(file)) throw cannotUseDatabase(file, new Error('there is no such file'));
}

/** Opens a database as it is, without creating or migrating it. */
export function inspectDatabase(file: string): Database {
  requireDatabase(file);
  let database: Database | undefined;
  try {
    database = new Sqlite(file, { fileMustExist: true });
    versionOf(database, shippedMigrations().length);
    requireUndamaged(database);
    return database;
  } catch (error) {
    database?.close();
    throw cannotUseDatabase(file, error);
  }
}
