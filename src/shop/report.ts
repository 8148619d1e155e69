import pg from 'pg';
import { DATABASE_PORT, openDatabase } from './lib/database.ts';
import { log } from './lib/log.ts';
import { awaitNetwork } from './lib/network.ts';
import { run } from './lib/run.ts';
import { required } from './lib/settings.ts';

run('report', async () => {
  const table = pg.escapeIdentifier(required('REPORT_TABLE'));
  const query = openDatabase();
  await awaitNetwork(required('DB_HOST'), DATABASE_PORT);
  const [totals] = await query<{ orders: string; revenue: string }>(
    `SELECT count(*) AS orders, round(coalesce(sum(cents), 0) / 100.0, 2) AS revenue FROM ${table}
     WHERE placed_at > now() - interval '1 hour'`,
  );
  log.info('sales in the last hour', totals);
  await query(`DELETE FROM ${table} WHERE shipped_at < now() - interval '1 day'`);
  log.info('report finished');
  process.exit(0);
});
