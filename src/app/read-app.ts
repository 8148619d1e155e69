import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type * as z from 'zod';
import { KubedrillError } from '../common/errors.ts';
import { readYamlFile, type YamlFile } from '../common/yaml-file.ts';
import { APP_FILE, type App } from './app.ts';
import { BUILT_IN_APP } from './built-in.ts';
import { folderProblems } from './folder-problems.ts';
import { readManifestFiles } from './manifest-files.ts';
import { completeOwnApp } from './own-app.ts';
import { ownAppSchema } from './own-schema.ts';
import { appSchema } from './schema.ts';

function refuse(problems: string[]): never {
  throw new KubedrillError('settings', problems.join('\n'));
}

function readAppFile<T>(file: string, schema: z.ZodType<T>): YamlFile<T> {
  const read = readYamlFile(file, schema, { noun: 'app', firstField: 'name' });
  return 'problems' in read ? refuse(read.problems) : read;
}

function readBuiltInApp(folder: string): App {
  const { value } = readAppFile(join(folder, APP_FILE), appSchema);
  const components = Object.entries(value.components).map(([name, component]) => [
    name,
    { ...component, selector: `app=${name}`, needsRoot: false },
  ]);
  const objects = readManifestFiles(folder).map(({ object }) => object);
  return { ...value, components: Object.fromEntries(components), folder, isBuiltIn: true, checks: [], objects };
}

function readOwnApp(folder: string): App {
  const file = join(folder, APP_FILE);
  if (!existsSync(file))
    refuse([`${folder} is not an app's folder: it has no ${APP_FILE}. \`kubedrill import\` makes one.`]);
  const read = readAppFile(file, ownAppSchema);
  const written = readManifestFiles(folder);
  const problems = folderProblems(file, read, written);
  if (problems.length > 0) refuse(problems);
  return completeOwnApp(
    read.value,
    written.map(({ object }) => object),
    folder,
  );
}

/** Throws with the file, line and field of each mistake. A team's app is also held to what is safe in a sandbox. */
export function readApp(folder: string, { isBuiltIn = folder === BUILT_IN_APP } = {}): App {
  return isBuiltIn ? readBuiltInApp(folder) : readOwnApp(folder);
}
