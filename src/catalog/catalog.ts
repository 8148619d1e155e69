import type { App } from '../app/app.ts';
import { BUILT_IN_APP } from '../app/built-in.ts';
import { readApp } from '../app/read-app.ts';
import { packagePath } from '../common/paths.ts';
import type { Drill } from './drill.ts';
import { drillReader } from './drill-file.ts';
import { drillFiles } from './files.ts';

export interface Catalog {
  app: App;
  drills: Drill[];
  /** The mistakes in drill files. A file with a mistake is left out. */
  problems: string[];
}

/** The built-in app, with the drills that ship with kubedrill and those in a team's own folder. */
export function loadCatalog(ownFolder?: string): Catalog {
  const app = readApp(BUILT_IN_APP);
  const readDrillFile = drillReader(app);
  const catalog: Catalog = { app, drills: [], problems: [] };
  for (const file of [packagePath('drills'), ...(ownFolder ? [ownFolder] : [])].flatMap(drillFiles)) {
    const read = readDrillFile(file);
    if ('problems' in read) catalog.problems.push(...read.problems);
    else if (catalog.drills.every(({ id }) => id !== read.drill.id)) catalog.drills.push(read.drill);
    else catalog.problems.push(`${file}:${read.idLine}: id: another drill is already called "${read.drill.id}"`);
  }
  return catalog;
}
