import type { App } from '../app/app.ts';
import type { AppCatalog, Catalog } from '../catalog/catalog.ts';
import { loadCompiled } from '../catalog/compiled.ts';
import { didYouMean } from '../common/did-you-mean.ts';
import { KubedrillError } from '../common/errors.ts';
import { escapeControlCharacters } from '../terminal/render.ts';
import type { Settings } from './settings.ts';

export async function readCatalog({ ownDrills, ownApps }: Settings): Promise<Catalog> {
  const compiled = ownDrills || ownApps.length > 0 ? undefined : loadCompiled();
  return compiled ?? (await import('../catalog/catalog.ts')).loadCatalog(ownDrills, ownApps);
}

/** The built-in app first. */
export function appsIn({ app, drills, ownApps }: Catalog): AppCatalog[] {
  return [{ app, drills, causes: drills }, ...ownApps];
}

/** The app that `--app` names. With no name, it is the built-in one. */
export function chooseApp(catalog: Catalog, name = catalog.app.name): AppCatalog {
  const apps = appsIn(catalog);
  const chosen = apps.find(({ app }) => app.name === name);
  if (chosen) return chosen;
  const names = apps.map(({ app }) => app.name);
  const advice = didYouMean(name, names) || ' Name its folder in KUBEDRILL_APPS.';
  throw new KubedrillError('usage', `No app is called "${name}". The apps are: ${names.join(', ')}.${advice}`);
}

/** What a command needs in order to be about this app, with a space in front. */
export function appFlag({ isBuiltIn, name }: App): string {
  return isBuiltIn ? '' : ` --app ${name}`;
}

/** A mistake in one file is reported, and stops no other drill. */
export async function loadDrills(
  settings: Settings,
  report = (problem: string): void => console.error(escapeControlCharacters(problem)),
): Promise<Catalog> {
  const catalog = await readCatalog(settings);
  for (const problem of catalog.problems) report(problem);
  for (const { alertProblem } of appsIn(catalog).flatMap(({ drills }) => drills))
    if (alertProblem) report(alertProblem);
  return catalog;
}
