import type { App, Symptom } from '../app/app.ts';

export const DRILL_FORMAT = 1;
export const DIFFICULTIES = ['easy', 'medium', 'hard'] as const;
export const NEEDS = ['ns', 'node', 'netpol', 'metrics', 'rec'] as const;
export const RELEASES = ['all-at-once', 'own-strategy'] as const;
export const MAX_SLEEP_SECONDS = 120;

export type Difficulty = (typeof DIFFICULTIES)[number];
export type Need = (typeof NEEDS)[number];
export type Release = (typeof RELEASES)[number];

/** A kubectl command, and regular expressions that its output must and must not match. */
export interface Check {
  run: string;
  shows?: string | undefined;
  lacks?: string | undefined;
}

/** One root cause. schema.ts describes each field. */
export interface Drill {
  id: string;
  title: string;
  topic: string;
  difficulty: Difficulty;
  needs: Need[];
  victims: string[];
  involves: string[];
  page: Symptom | 'any';
  pageText?: string | undefined;
  postmortem?: string | undefined;
  /** The id of the shop's drill that has the same cause. Only the shipped drills for any app have it. */
  basedOn?: string | undefined;
  release?: Release | undefined;
  noise?: boolean | undefined;
  inject: string[];
  evidence: Check[];
  recordSeconds?: number | undefined;
  fix: string[];
  mended: (Check & { otherwise: string })[];
  says: string[];
  hints: string[];
  debrief: { mechanism: string; fix: string; trap: string; prevention: string; alert: string };
  /** Why `debrief.alert` is not PromQL, with its file and line. Such a drill can be played, but fails `verify`. */
  alertProblem?: string;
  /** Whether it comes with kubedrill. If not, a team wrote it. */
  isShipped: boolean;
  /** The app that it breaks. */
  app: App;
  /** The folder that holds its `recordings/`. For a drill on a team's app, this is the app's folder. */
  folder: string;
}

/** A drill aimed at one victim, with the placeholders filled in. */
export interface Scenario extends Drill {
  victim: string | undefined;
}

/** The components that a drill can break. A fault that is in no component, such as a node's, gives `[undefined]`. */
export function possibleVictims(drill: Drill): (string | undefined)[] {
  return drill.victims.length > 0 ? drill.victims : [undefined];
}

/** How long the inject line `sleep N` waits. Undefined for any other line. */
export function sleepSeconds(line: string): number | undefined {
  const [, seconds] = /^sleep +(\d+)$/.exec(line) ?? [];
  return seconds === undefined ? undefined : Number(seconds);
}

export function toScenario({ app, ...drill }: Drill, victim: string | undefined, namespace: string): Scenario {
  const fill = (_: string, value: unknown): unknown =>
    typeof value === 'string' ? value.replaceAll('{victim}', victim ?? '').replaceAll('{namespace}', namespace) : value;
  return { ...(JSON.parse(JSON.stringify(drill), fill) as Drill), app, victim };
}
