import type { App } from '../app/app.ts';
import { BUILT_IN_APP } from '../app/built-in.ts';
import { readApp } from '../app/read-app.ts';
import type { Drill } from './drill.ts';
import { drillReader } from './drill-file.ts';
import { drillFiles, shopDrillFiles } from './files.ts';

/** A team's app, with what can be played on it. */
export interface AppCatalog {
  app: App;
  /** The drills that can be tried on it, each with the victims that fit. */
  drills: Drill[];
  /** What the judge and the list of causes know on this app. */
  causes: Drill[];
}

export interface Catalog {
  /** The built-in app. */
  app: App;
  /** The built-in app's drills. */
  drills: Drill[];
  ownApps: AppCatalog[];
  /** The mistakes in drill files. A file with a mistake is left out. */
  problems: string[];
}

/** The built-in app, with the drills that ship with kubedrill and those in a team's own folder. */
export function loadCatalog(ownFolder?: string, appFolders: string[] = []): Catalog {
  const app = readApp(BUILT_IN_APP);
  const readDrillFile = drillReader(app);
  const ownApps = appFolders.map((folder) => ({ app: readApp(folder), drills: [], causes: [] }));
  const catalog: Catalog = { app, drills: [], ownApps, problems: [] };
  for (const file of [...shopDrillFiles(), ...(ownFolder ? drillFiles(ownFolder) : [])]) {
    const read = readDrillFile(file);
    if ('problems' in read) catalog.problems.push(...read.problems);
    else if (catalog.drills.every(({ id }) => id !== read.drill.id)) catalog.drills.push(read.drill);
    else catalog.problems.push(`${file}:${read.idLine}: id: another drill is already called "${read.drill.id}"`);
  }
  return catalog;
}
