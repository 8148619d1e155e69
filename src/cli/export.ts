import { roundsCsv } from '../commands/replies/csv.ts';
import { requireDatabase } from '../store/database.ts';
import { openStore } from '../store/store.ts';
import { readSettings } from './settings.ts';

export function exportRounds(): void {
  const { database } = readSettings();
  // A mistyped path must not look like a database with no rounds.
  requireDatabase(database);
  const store = openStore(database);
  process.stdout.write(roundsCsv(store.history.everywhere()));
  store.close();
}
