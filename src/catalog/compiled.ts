import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { APP_FILE } from '../app/app.ts';
import { BUILT_IN_APP } from '../app/built-in.ts';
import { packagePath } from '../common/paths.ts';
import type { Catalog } from './catalog.ts';
import { drillFiles } from './files.ts';

const FILE = packagePath('dist/drills.json');
const FOLDER = packagePath('drills');

function fingerprint(): string {
  const hash = createHash('sha256');
  for (const file of [join(BUILT_IN_APP, APP_FILE), ...drillFiles(FOLDER)]) hash.update(readFileSync(file));
  return hash.digest('hex');
}

/**
 * Saves the checked catalog as JSON at build time.
 * Parsing and checking it would take longer than the rest of a start.
 */
export function saveCompiled({ app, drills }: Catalog): void {
  const portable = {
    app: { ...app, folder: '' },
    drills: drills.map((drill) => ({ ...drill, app: undefined, folder: '' })),
  };
  writeFileSync(FILE, JSON.stringify({ of: fingerprint(), ...portable }));
}

/** Loads the catalog that the build saved. Undefined if the app or a drill has changed since then. */
export function loadCompiled(): Catalog | undefined {
  if (!existsSync(FILE)) return undefined;
  const compiled = JSON.parse(readFileSync(FILE, 'utf8')) as Catalog & { of: string };
  if (compiled.of !== fingerprint()) return undefined;
  const app = { ...compiled.app, folder: BUILT_IN_APP };
  return { app, drills: compiled.drills.map((drill) => ({ ...drill, app, folder: FOLDER })), problems: [] };
}
