export const DRILL_FORMAT = 1;
export const COMPONENTS = ['web', 'api', 'worker', 'db', 'report', 'traffic'] as const;
export const DIFFICULTIES = ['easy', 'medium', 'hard'] as const;
export const NEEDS = ['ns', 'node', 'netpol', 'metrics', 'rec'] as const;
export const SYMPTOMS = ['errors', 'slow', 'backlog', 'blip', 'unconfirmed'] as const;

export type Component = (typeof COMPONENTS)[number];
export type Difficulty = (typeof DIFFICULTIES)[number];
export type Need = (typeof NEEDS)[number];
/** What customers see. It chooses the page, and must be true before the page goes out. */
export type Symptom = (typeof SYMPTOMS)[number];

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
  victims: Component[];
  involves: Component[];
  page: Symptom;
  inject: string[];
  evidence: Check[];
  fix: string[];
  mended: (Check & { otherwise: string })[];
  says: string[];
  hints: string[];
  debrief: { mechanism: string; fix: string; trap: string; prevention: string; alert: string };
  /** Why `debrief.alert` is not PromQL, with its file and line. Such a drill can be played, but fails `verify`. */
  alertProblem?: string;
  /** The folder that holds its file and its recordings. */
  folder: string;
}

/** A drill aimed at one victim, with the placeholders filled in. */
export interface Scenario extends Drill {
  victim: Component | undefined;
}

/** A fault in no one component, such as a node's, has the single victim `undefined`. */
export function possibleVictims(drill: Drill): (Component | undefined)[] {
  return drill.victims.length > 0 ? drill.victims : [undefined];
}

export function aim(drill: Drill, victim: Component | undefined, namespace: string): Scenario {
  const fill = (_: string, value: unknown): unknown =>
    typeof value === 'string' ? value.replaceAll('{victim}', victim ?? '').replaceAll('{namespace}', namespace) : value;
  return { ...(JSON.parse(JSON.stringify(drill), fill) as Drill), victim };
}
