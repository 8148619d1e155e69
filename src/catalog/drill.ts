import type { App, Symptom } from '../app/app.ts';

export const DRILL_FORMAT = 1;
export const DIFFICULTIES = ['easy', 'medium', 'hard'] as const;
export const NEEDS = ['ns', 'node', 'netpol', 'metrics', 'rec'] as const;

export type Difficulty = (typeof DIFFICULTIES)[number];
export type Need = (typeof NEEDS)[number];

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
  page: Symptom;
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
  /** The app that it breaks. */
  app: App;
  /** The folder that holds its file and its recordings. */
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

export function toScenario({ app, ...drill }: Drill, victim: string | undefined, namespace: string): Scenario {
  const fill = (_: string, value: unknown): unknown =>
    typeof value === 'string' ? value.replaceAll('{victim}', victim ?? '').replaceAll('{namespace}', namespace) : value;
  return { ...(JSON.parse(JSON.stringify(drill), fill) as Drill), app, victim };
}
