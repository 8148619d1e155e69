import type Sqlite from 'better-sqlite3';
import type { Database } from './database.ts';

/** Runs SQL, and prepares each statement once. Parameters are one object of named values, or positional ones. */
export class Queries {
  readonly #database: Database;
  readonly #statements = new Map<string, Sqlite.Statement>();

  constructor(database: Database) {
    this.#database = database;
  }

  run(sql: string, ...parameters: unknown[]): Sqlite.RunResult {
    return this.#prepare(sql).run(...parameters);
  }

  all<Row>(sql: string, ...parameters: unknown[]): Row[] {
    return this.#prepare(sql).all(...parameters) as Row[];
  }

  one<Row>(sql: string, ...parameters: unknown[]): Row | undefined {
    return this.#prepare(sql).get(...parameters) as Row | undefined;
  }

  /** The first column of every row. */
  column<Value>(sql: string, ...parameters: unknown[]): Value[] {
    return this.#prepare(sql)
      .pluck()
      .all(...parameters) as Value[];
  }

  /** Runs the work in one transaction. */
  atomically<T>(work: () => T): T {
    return this.#database.transaction(work).immediate();
  }

  /** Runs a transaction that survives a crash of the machine. Other commits survive only a crash of the process. */
  durably<T>(work: () => T): T {
    if (this.#database.inTransaction) return work();
    this.#database.pragma('synchronous = FULL');
    try {
      return this.atomically(work);
    } finally {
      this.#database.pragma('synchronous = NORMAL');
    }
  }

  /** Empties the write-ahead log, which still holds deleted rows. */
  truncateWal(): void {
    this.#database.pragma('wal_checkpoint(TRUNCATE)');
  }

  #prepare(sql: string): Sqlite.Statement {
    const statement = this.#statements.get(sql) ?? this.#database.prepare(sql);
    this.#statements.set(sql, statement);
    return statement;
  }
}
