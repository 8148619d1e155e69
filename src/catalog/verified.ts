import { existsSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod/mini';
import { type App, SYMPTOMS } from '../app/app.ts';
import { KubedrillError, messageOf } from '../common/errors.ts';
import { readTextFile } from '../common/text-file.ts';
import { type Drill, possibleVictims } from './drill.ts';

const FILE = 'verified.json';
const FORMAT = 1;

const outcome = z.union([z.object({ page: z.enum(SYMPTOMS) }), z.object({ leftOut: z.string() })]);
/** Teams keep these files, so this schema must never become stricter. */
const schema = z.object({ format: z.literal(FORMAT), pairs: z.record(z.string(), outcome) });

/** What customers saw when a drill worked on a victim, or why it did not work. */
export type PairOutcome = z.infer<typeof outcome>;
/** By `pairName`. */
export type Verified = Record<string, PairOutcome>;

export function pairName(drill: string, victim: string | undefined): string {
  return victim ? `${drill}/${victim}` : drill;
}

export function verifiedFile({ folder }: App): string {
  return join(folder, FILE);
}

/** What `verify` has learned about a team's app. It is read each time, since `verify` may run while the bot does. */
export function readVerified(app: App): Verified {
  const file = verifiedFile(app);
  if (app.isBuiltIn || !existsSync(file)) return {};
  try {
    return schema.parse(JSON.parse(readTextFile(file))).pairs;
  } catch (error) {
    const cause = error instanceof z.core.$ZodError ? `it is not in format ${FORMAT}` : messageOf(error);
    const advice = `Delete it, and run \`kubedrill verify --app ${app.name}\` again.`;
    throw new KubedrillError('settings', `Cannot read ${file}: ${cause}. ${advice}`);
  }
}

export function saveOutcome(app: App, pair: string, result: PairOutcome): void {
  const pairs = Object.entries({ ...readVerified(app), [pair]: result }).sort(([a], [b]) => (a < b ? -1 : 1));
  const file = verifiedFile(app);
  const partial = `${file}.${process.pid}.partial`;
  writeFileSync(partial, `${JSON.stringify({ format: FORMAT, pairs: Object.fromEntries(pairs) }, null, 2)}\n`);
  renameSync(partial, file);
}

/**
 * Narrows drills to the victims that they are known to work on. Pairs that were never tried count only before the first
 * success of `verify`, or for a drill that was asked for by name and has no better one.
 */
export function drawableDrills(app: App, drills: Drill[], isNamed: boolean): Drill[] {
  if (app.isBuiltIn) return drills;
  const verified = readVerified(app);
  const takesUntried = isNamed || !Object.values(verified).some((result) => 'page' in result);
  return drills.flatMap((drill) => {
    const resultOf = (victim: string | undefined): PairOutcome | undefined => verified[pairName(drill.id, victim)];
    const working = possibleVictims(drill).filter((victim) => 'page' in (resultOf(victim) ?? {}));
    const untried = takesUntried ? possibleVictims(drill).filter((victim) => !resultOf(victim)) : [];
    const victims = working.length > 0 ? working : untried;
    return victims.length > 0 ? { ...drill, victims: victims.filter((victim) => victim !== undefined) } : [];
  });
}
