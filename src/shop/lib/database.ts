import { lookup } from 'node:dns/promises';
import pg from 'pg';
import { ADDRESS_FAMILY } from './address.ts';
import { describeError, log } from './log.ts';
import { numeric, optional, required } from './settings.ts';

export type Query = <Row extends pg.QueryResultRow>(sql: string, values?: unknown[]) => Promise<Row[]>;

export const DATABASE_PORT = 5432;
const MAX_AGE_SECONDS = 4;

/** Connects on first use. A connection is replaced when it is lost or old, unless its maximum age is 0: then it is kept. */
export function openDatabase(): Query {
  const host = required('DB_HOST');
  const password = required('DB_PASSWORD');
  // Teams' drills may use DB_RECONNECT.
  const maxAgeMs =
    optional('DB_RECONNECT') === 'false' ? 0 : numeric('DB_CONN_MAX_AGE_SECONDS', MAX_AGE_SECONDS) * 1000;
  if (optional('PG_POOL_SIZE')) log.warn('setting is deprecated and has no effect', { setting: 'PG_POOL_SIZE' });
  let current: Promise<pg.Client> | undefined;

  async function connect(): Promise<pg.Client> {
    // Resolved apart from connecting, so that the log tells a name that fails from a port that does not answer.
    const { address } = await lookup(host, ADDRESS_FAMILY);
    const client = new pg.Client({
      host: address,
      port: DATABASE_PORT,
      user: 'shop',
      database: 'shop',
      password,
      connectionTimeoutMillis: 2000,
      query_timeout: 5000,
    });
    client.on('error', (error) => log.warn('database connection lost', { error: describeError(error) }));
    await client.connect().catch((error: unknown) => {
      void client.end();
      throw new Error(`connecting to ${host}:${DATABASE_PORT}: ${describeError(error)}`);
    });
    if (maxAgeMs > 0) retireLater(client);
    return client;
  }

  function retireLater(client: pg.Client): void {
    const connection = current;
    const retire = (): void => {
      if (current === connection) current = undefined;
    };
    client.once('error', retire);
    setTimeout(retire, maxAgeMs).unref();
    // Closed well after its retirement, so that queries under way can finish.
    setTimeout(() => void client.end(), maxAgeMs + 5000).unref();
  }

  return async (sql, values) => {
    current ??= connect().catch((error: unknown) => {
      current = undefined;
      throw error;
    });
    return (await (await current).query(sql, values)).rows;
  };
}
