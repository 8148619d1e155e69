import { dirname } from 'node:path';
import * as z from 'zod';
import type { App } from '../app/app.ts';
import { workloadOf } from '../app/workloads.ts';
import { readYamlFile, type YamlFile } from '../common/yaml-file.ts';
import { type Drill, possibleVictims, toScenario } from './drill.ts';
import { SHOP_DRILLS } from './files.ts';
import { findPromqlMistake } from './promql.ts';
import { drillSchemaFor } from './schema.ts';
import { placeholdersIn, victimFacts } from './victim-facts.ts';

export type DrillFile = { drill: Drill; idLine: number } | { problems: string[] };

type LineOf = YamlFile<unknown>['lineOf'];

const FORMAT = { noun: 'drill', firstField: 'id' };
const appField = z.looseObject({ app: z.string().trim().optional() });

/** Why the drill cannot be aimed at this victim. */
function misfitOf({ app, ...written }: Drill, victim: string | undefined): string | undefined {
  if (written.release && victim && workloadOf(app, victim)?.kind === 'CronJob')
    return `${victim} is a CronJob, so the drill cannot have "release"`;
  if (app.isBuiltIn) return undefined;
  const facts = victim === undefined ? {} : victimFacts(app, victim);
  const missing = placeholdersIn(written).find((name) => facts[name] === undefined);
  return missing && (victim ? `${victim} has no value for {${missing}}` : `is empty, but the drill uses {${missing}}`);
}

function misfitsIn(file: string, drill: Drill, lineOf: LineOf): string[] {
  return possibleVictims(drill).flatMap((victim, index) => {
    const misfit = misfitOf(drill, victim);
    return misfit ? [`${file}:${lineOf(['victims', index])}: victims: ${misfit}`] : [];
  });
}

function alertProblemIn(file: string, drill: Drill, lineOf: LineOf): string | undefined {
  // The names stand in for their values: a component's name may be fine in a label, but not in a metric's name.
  const debrief = { ...drill.debrief, alert: drill.debrief.alert.replace(/\{(victim|namespace)\}/g, '$1') };
  const mistake = findPromqlMistake(toScenario({ ...drill, debrief }, drill.victims[0], '').debrief.alert);
  return (
    mistake && `${file}:${lineOf(['debrief', 'alert'], mistake.line)}: debrief.alert: is not PromQL: ${mistake.message}`
  );
}

/** Returns a function that reads one of this app's drills. Each problem names its file, line and field. */
export function drillReader(app: App): (file: string) => DrillFile {
  const schema = drillSchemaFor(app);
  return (file) => {
    const read = readYamlFile(file, schema, FORMAT);
    if ('problems' in read) return read;
    const { value, lineOf } = read;
    const folder = app.isBuiltIn ? dirname(file) : app.folder;
    const drill: Drill = { ...value, app, folder, isShipped: folder === SHOP_DRILLS };
    const problems = misfitsIn(file, drill, lineOf);
    if (problems.length > 0) return { problems };
    const alertProblem = alertProblemIn(file, drill, lineOf);
    return { drill: { ...drill, ...(alertProblem && { alertProblem }) }, idLine: lineOf(['id']) };
  };
}

/** Reads a team's drill, for the app that it names. */
export function readOwnDrill(file: string, builtIn: App, ownApps: App[]): DrillFile {
  const read = readYamlFile(file, appField, FORMAT);
  if ('problems' in read) return read;
  const name = read.value.app ?? builtIn.name;
  const apps = [builtIn, ...ownApps];
  const app = apps.find((each) => each.name === name);
  if (app) return drillReader(app)(file);
  const advice = `Add its folder to KUBEDRILL_APPS, or name one of these: ${apps.map((each) => each.name).join(', ')}`;
  return { problems: [`${file}:${read.lineOf(['app'])}: app: there is no app "${name}". ${advice}`] };
}
