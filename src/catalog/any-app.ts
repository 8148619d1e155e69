import * as z from 'zod';
import { type App, suspectsIn } from '../app/app.ts';
import { workloadOf } from '../app/workloads.ts';
import type { StatefulSet } from '../cluster/objects.ts';
import { KubedrillError } from '../common/errors.ts';
import { readYamlFile } from '../common/yaml-file.ts';
import type { Drill } from './drill.ts';
import { ANY_APP_DRILLS, drillFiles } from './files.ts';
import { drillFields } from './schema.ts';
import { placeholdersIn, victimFacts } from './victim-facts.ts';

const { id, inject, evidence, fix, mended, page, release, recordSeconds, debrief, ...others } = drillFields.shape;

/** A file in drills/any-app/. Its commands are its own. The text that it leaves out comes from the shop's drill. */
const anyAppSchema = z.strictObject({
  id,
  basedOn: id.optional(),
  title: others.title.exactOptional(),
  topic: others.topic.exactOptional(),
  page: page.default('any'),
  release,
  /** A right answer may also name a component that calls the victim, or one that the victim calls. */
  involves: z.enum(['callers', 'callees']).optional(),
  inject,
  evidence,
  recordSeconds,
  fix,
  mended,
  says: others.says.exactOptional(),
  hints: others.hints.exactOptional(),
  debrief: debrief.partial().default({}),
});

/** A shipped drill that is not yet aimed at an app. */
export type AnyAppDrill = Omit<Drill, 'app' | 'folder' | 'victims'> & { hasVictim: boolean };

function readAnyAppDrill(file: string, shopDrills: Drill[]): AnyAppDrill {
  const read = readYamlFile(file, anyAppSchema, { noun: 'drill', firstField: 'id' });
  if ('problems' in read) throw new KubedrillError('drill', read.problems.join('\n'));
  const { basedOn = read.value.id, involves, debrief: ownDebrief, ...own } = read.value;
  const base = shopDrills.find((drill) => drill.id === basedOn);
  if (!base) throw new KubedrillError('drill', `${file}: there is no shipped drill "${basedOn}" to base it on`);
  const { title, topic, difficulty, needs, noise, says, hints } = base;
  return {
    ...{ title, topic, difficulty, needs, noise, says, hints },
    ...own,
    basedOn,
    involves: [],
    alsoInvolves: involves,
    debrief: { ...base.debrief, ...(ownDebrief as Partial<Drill['debrief']>) },
    isShipped: true,
    hasVictim: base.victims.length > 0,
  };
}

export function readAnyAppDrills(shopDrills: Drill[]): AnyAppDrill[] {
  return drillFiles(ANY_APP_DRILLS).map((file) => readAnyAppDrill(file, shopDrills));
}

function fits(app: App, victim: string, drill: AnyAppDrill): boolean {
  const { kind, spec } = (workloadOf(app, victim) ?? {}) as Partial<StatefulSet>;
  // A fault needs pods that run all the time.
  if (kind === 'CronJob' || spec?.replicas === 0) return false;
  // Pods below a partition would never get the fix.
  if (drill.release && spec?.updateStrategy?.rollingUpdate?.partition) return false;
  const facts = victimFacts(app, victim);
  return placeholdersIn(drill).every((name) => facts[name] !== undefined);
}

/** The drills that can be tried on a team's app. The victims are the components that have all that a drill needs. */
export function drillsFor(app: App, drills: AnyAppDrill[]): Drill[] {
  return drills.flatMap((each) => {
    const { hasVictim, ...drill } = each;
    const victims = hasVictim ? suspectsIn(app).filter((victim) => fits(app, victim, each)) : [];
    return hasVictim && victims.length === 0 ? [] : [{ ...drill, victims, app, folder: app.folder }];
  });
}
