import type { App } from '../app/app.ts';
import { BUILT_IN_APP } from '../app/built-in.ts';
import { readApp } from '../app/read-app.ts';
import { KubedrillError } from '../common/errors.ts';
import { drillsFor, readAnyAppDrills } from './any-app.ts';
import { causesOn } from './causes.ts';
import type { Drill } from './drill.ts';
import { type DrillFile, drillReader, readOwnDrill } from './drill-file.ts';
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

function readOwnApps(folders: string[]): App[] {
  const apps = folders.map((folder) => readApp(folder));
  for (const app of apps) {
    const first = apps.find(({ name }) => name === app.name);
    if (first === app) continue;
    const message = `KUBEDRILL_APPS has two apps called "${app.name}": ${first?.folder} and ${app.folder}.`;
    throw new KubedrillError('settings', message);
  }
  return apps;
}

/** The built-in app and a team's own apps, with the drills that ship with kubedrill and those in a team's own folder. */
export function loadCatalog(ownDrills?: string, appFolders: string[] = []): Catalog {
  const shop = readApp(BUILT_IN_APP);
  const apps = readOwnApps(appFolders);
  const drills: Drill[] = [];
  const problems: string[] = [];
  const drillsOn = (app: App): Drill[] => drills.filter((drill) => drill.app === app);

  function add(file: string, read: DrillFile): void {
    if ('problems' in read) problems.push(...read.problems);
    else if (drillsOn(read.drill.app).every(({ id }) => id !== read.drill.id)) drills.push(read.drill);
    else problems.push(`${file}:${read.idLine}: id: another drill is already called "${read.drill.id}"`);
  }

  const readShopDrill = drillReader(shop);
  for (const file of shopDrillFiles()) add(file, readShopDrill(file));
  const shipped = drillsOn(shop);
  const forAnyApp = apps.length > 0 ? readAnyAppDrills(shipped) : [];
  drills.push(...apps.flatMap((app) => drillsFor(app, forAnyApp)));
  for (const file of ownDrills ? drillFiles(ownDrills) : []) add(file, readOwnDrill(file, shop, apps));

  const ownApps = apps.map((app) => ({ app, drills: drillsOn(app), causes: causesOn(app, drillsOn(app), shipped) }));
  return { app: shop, drills: drillsOn(shop), ownApps, problems };
}
