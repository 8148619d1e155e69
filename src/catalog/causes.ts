import { readFileSync } from 'node:fs';
import { type App, suspectsIn } from '../app/app.ts';
import { packagePath } from '../common/paths.ts';
import type { Drill } from './drill.ts';

/** drills/general-causes.json: how to say the shop's causes of any app. */
interface GeneralCauses {
  /** A pattern for a wording with one of the shop's names, or with a setting that only one of its drills uses. */
  shopWords: string;
  /** By id, the causes whose id, title or wordings are mostly about the shop, with others to use. */
  causes: Record<string, Partial<Pick<Drill, 'id' | 'title' | 'says'>>>;
}

/** A cause of the shop without the shop in it. It can be named in a diagnosis, but has nothing to play. */
function generalised(drill: Drill, app: App, { shopWords, causes }: GeneralCauses): Drill {
  const { id = drill.id, title = drill.title, says = [] } = causes[drill.id] ?? {};
  return {
    ...drill,
    id,
    title,
    basedOn: drill.id,
    says: [...says, ...drill.says.filter((wording) => !new RegExp(shopWords).test(wording))],
    victims: drill.victims.length > 0 ? suspectsIn(app) : [],
    involves: [],
    inject: [],
    evidence: [],
    fix: [],
    mended: [],
    hints: [],
    debrief: { mechanism: '', fix: '', trap: '', prevention: '', alert: '' },
    app,
  };
}

/**
 * What the judge and the picker know on a team's app: its drills, and every other shipped cause. Without those, a
 * wrong diagnosis would be read as the nearest drill, and the picker would show how few answers there can be.
 */
export function causesOn(app: App, playable: Drill[], shopDrills: Drill[]): Drill[] {
  const wordings: GeneralCauses = JSON.parse(readFileSync(packagePath('drills/general-causes.json'), 'utf8'));
  const general = shopDrills.filter(({ isShipped }) => isShipped).map((drill) => generalised(drill, app, wordings));
  const drillsFor = (cause: Drill): Drill[] =>
    playable.filter(({ id, title, basedOn }) => basedOn === cause.basedOn || id === cause.id || title === cause.title);
  // A drill also gets the wordings of the cause that it replaces, unless they would fit another drill just as well.
  const withMoreWordings = (drill: Drill): Drill => {
    const same = general.find((cause) => cause.basedOn === drill.basedOn && drillsFor(cause).length === 1);
    return same ? { ...drill, says: [...new Set([...drill.says, ...same.says])] } : drill;
  };
  return [...playable.map(withMoreWordings), ...general.filter((cause) => drillsFor(cause).length === 0)];
}
