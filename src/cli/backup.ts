import { expandHome } from '../common/paths.ts';
import { backUp } from '../store/backup.ts';
import { readSettings } from './settings.ts';

export function backup(file: string): void {
  const target = expandHome(file);
  const { database } = readSettings();
  backUp(database, target);
  console.log(`Copied ${database} to ${target}.`);
}
