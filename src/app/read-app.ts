import { join } from 'node:path';
import { KubedrillError } from '../common/errors.ts';
import { readYamlFile } from '../common/yaml-file.ts';
import { APP_FILE, type App } from './app.ts';
import { appSchema } from './schema.ts';

/** Throws with the file, line and field of each mistake. */
export function readApp(folder: string): App {
  const read = readYamlFile(join(folder, APP_FILE), appSchema, { noun: 'app', firstField: 'name' });
  if ('problems' in read) throw new KubedrillError('settings', read.problems.join('\n'));
  return { ...read.value, folder };
}
