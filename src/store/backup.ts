import { existsSync, renameSync, rmSync } from 'node:fs';
import { KubedrillError, messageOf } from '../common/errors.ts';
import { databaseAdvice, inspectDatabase } from './database.ts';

/** Copies a database that may be in use into one self-contained file. */
export function backUp(file: string, target: string): void {
  if (existsSync(target))
    throw new KubedrillError('usage', `${target} exists, and was left as it is. Name a new file.`);
  const database = inspectDatabase(file);
  const partial = `${target}.${process.pid}.partial`;
  try {
    database.prepare('VACUUM INTO ?').run(partial);
    renameSync(partial, target);
  } catch (error) {
    rmSync(partial, { force: true });
    const cause = (databaseAdvice(error) ?? messageOf(error)).replace(`: ${partial}`, '');
    throw new KubedrillError('storage', `Cannot write the backup ${target}: ${cause}.`);
  } finally {
    database.close();
  }
}
