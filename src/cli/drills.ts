import type { Catalog } from '../catalog/catalog.ts';
import { loadCompiled } from '../catalog/compiled.ts';
import { escapeControlCharacters } from '../terminal/render.ts';
import type { Settings } from './settings.ts';

export async function readCatalog({ ownDrills }: Settings): Promise<Catalog> {
  const compiled = ownDrills ? undefined : loadCompiled();
  return compiled ?? (await import('../catalog/catalog.ts')).loadCatalog(ownDrills);
}

/** A mistake in one file is reported, and stops no other drill. */
export async function loadDrills(
  settings: Settings,
  report = (problem: string): void => console.error(escapeControlCharacters(problem)),
): Promise<Catalog> {
  const catalog = await readCatalog(settings);
  for (const problem of catalog.problems) report(problem);
  for (const { alertProblem } of catalog.drills) if (alertProblem) report(alertProblem);
  return catalog;
}
