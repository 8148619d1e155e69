import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BUILT_IN_APP } from '../app/built-in.ts';
import { packagePath } from '../common/paths.ts';
import type { Catalog } from './catalog.ts';
import { SHOP_DRILLS, shopDrillFiles } from './files.ts';

const FILE = packagePath('dist/drills.json');

function fingerprint(): string {
  const hash = createHash('sha256');
  const appFiles = readdirSync(BUILT_IN_APP, { withFileTypes: true })
    .filter((entry) => !entry.isDirectory())
    .map(({ name }) => join(BUILT_IN_APP, name))
    .sort();
  for (const file of [...appFiles, ...shopDrillFiles()]) hash.update(readFileSync(file));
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
  const drills = compiled.drills.map((drill) => ({ ...drill, app, folder: SHOP_DRILLS }));
  return { app, drills, ownApps: [], problems: [] };
}
