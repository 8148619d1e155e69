import { type Drill, possibleVictims, type Scenario, toScenario } from '../catalog/drill.ts';
import { KubedrillError } from '../common/errors.ts';
import { type Random, shuffled } from '../common/random.ts';
import { recordedVictims, stageRecording } from '../sandbox/drill-recordings.ts';
import type { Sandbox, Stage } from '../sandbox/sandbox.ts';
import { commandFor, verifyCommand } from './apps.ts';
import type { DrillFilter } from './draw.ts';

/** The chosen drill and victim, and the sandbox or recording that they are played on. */
export interface DrillSelection {
  scenario: Scenario;
  /** Absent on a recording. */
  sandbox: Sandbox | undefined;
  stage(over: AbortSignal, onInjected: () => void): Promise<Stage>;
}

/** With more drills than this, advice on recording them names none, which means all. */
const MAX_LISTED = 5;

export function isAlwaysRecorded(drill: Drill): boolean {
  return drill.needs.includes('rec');
}

function pickVictim(victims: (string | undefined)[], random: Random): string | undefined {
  return shuffled(victims, random)[0];
}

/** Selects the first drill that has a recording. */
export function selectRecorded(
  { app, drills }: Pick<DrillFilter, 'app' | 'drills'>,
  namespace: string,
  random: Random,
): DrillSelection {
  for (const drill of drills) {
    const victims = recordedVictims(drill);
    if (victims.length === 0) continue;
    const victim = pickVictim(victims, random);
    return {
      scenario: toScenario(drill, victim, namespace),
      sandbox: undefined,
      stage: () => stageRecording(drill, victim, namespace),
    };
  }
  const ids = drills.length > MAX_LISTED ? [] : drills.map(({ id }) => id);
  const command = verifyCommand(app, ...ids, '--record');
  throw new KubedrillError('drill', `There is no recording yet. Make one on a cluster: ${command}.`);
}

/** Selects the first drill that can run in this sandbox, or that is always played from its recording. */
export async function selectLive(
  { app, drills, named }: DrillFilter,
  sandbox: Sandbox,
  random: Random,
): Promise<DrillSelection> {
  // Drills that failed here before are skipped, unless the player asked for one by name.
  const failed = await sandbox.failedDrills.among(named ? [] : drills);
  const reasons = new Set<string>();
  for (const drill of drills) {
    if (isAlwaysRecorded(drill) && recordedVictims(drill).length > 0)
      return selectRecorded({ app, drills: [drill] }, sandbox.namespace, random);
    const scenario = toScenario(drill, pickVictim(possibleVictims(drill), random), sandbox.namespace);
    const reason = failed.get(drill.id) ?? (await sandbox.reserve(scenario));
    if (reason) {
      reasons.add(reason);
      continue;
    }
    const stage: DrillSelection['stage'] = (over, onInjected) =>
      sandbox.failedDrills.track(drill, sandbox.stage(scenario, over, onInjected));
    return { scenario, sandbox, stage };
  }
  const [only] = drills.length === 1 ? drills : [];
  const recorded = drills.some((drill) => recordedVictims(drill).length > 0);
  const offer = recorded
    ? ` Play the recording with ${commandFor('start', app, ...(only ? [only.id] : []), 'recording')}.`
    : '';
  throw new KubedrillError(
    'refused',
    `${only ? `${only.id} cannot` : 'None of these drills can'} run here: ${[...reasons].join('; ')}.${offer}`,
  );
}
