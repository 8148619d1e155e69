import { type App, type Symptom, suspectsIn } from '../app/app.ts';
import { PLACEHOLDER, type Placeholder, type VictimFacts, victimFacts } from './victim-facts.ts';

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
  /** For a drill that fits any app: which neighbours of the victim a scenario adds to `involves`. */
  alsoInvolves?: 'callers' | 'callees' | undefined;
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

function involvedWith({ app, involves, alsoInvolves }: Drill, victim: string): string[] {
  const callers = suspectsIn(app).filter((name) => app.components[name]?.calls.includes(victim));
  const neighbours = { callers, callees: app.components[victim]?.calls ?? [] };
  return alsoInvolves ? [...involves, ...neighbours[alsoInvolves]] : involves;
}

/** A StatefulSet does not replace a pod that is not ready, so a shipped rollback needs a second step there. */
function withStuckPodsDeleted(drill: Omit<Drill, 'app'>): Omit<Drill, 'app'> {
  if (!drill.isShipped || !drill.fix.includes('rollout undo {workload}')) return drill;
  const advice = 'Then delete the stuck pods: a StatefulSet does not replace a pod that is not ready.';
  return {
    ...drill,
    fix: [...drill.fix, "delete pods -l '{selector}'"],
    debrief: { ...drill.debrief, fix: `${drill.debrief.fix} ${advice}` },
  };
}

export function toScenario(drill: Drill, victim: string | undefined, namespace: string): Scenario {
  const { app, ...written } = drill;
  // A drill for the shop may have the same words in braces, and they have always been only text.
  const facts: VictimFacts = victim === undefined || app.isBuiltIn ? {} : victimFacts(app, victim);
  const fill = (_: string, value: unknown): unknown =>
    typeof value === 'string'
      ? value
          .replace(PLACEHOLDER, (whole, name: Placeholder) => facts[name] ?? whole)
          .replaceAll('{victim}', victim ?? '')
          .replaceAll('{namespace}', namespace)
      : value;
  const filled = JSON.parse(JSON.stringify(facts.statefulSet ? withStuckPodsDeleted(written) : written), fill) as Drill;
  return { ...filled, involves: involvedWith(drill, victim ?? ''), app, victim };
}
