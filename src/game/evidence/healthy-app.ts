import type { Check, Drill, Scenario } from '../../catalog/drill.ts';
import { KubedrillError } from '../../common/errors.ts';
import { recordedVictims, stageRecording } from '../../sandbox/drill-recordings.ts';
import { failedChecks } from '../../sandbox/evidence-checks.ts';

function isFalseAlarm({ victims, fix, page }: Drill): boolean {
  return victims.length === 0 && fix.length === 0 && page === 'unconfirmed';
}

/** Returns a test of whether a check passes on the healthy app, as the recording of its false alarm shows it. */
export function healthyAppCheck(
  drills: Drill[],
  { app }: Scenario,
  namespace: string,
): (check: Check) => Promise<boolean> {
  const falseAlarm = drills.find((drill) => drill.app.name === app.name && isFalseAlarm(drill));
  return async (check) => {
    if (!falseAlarm || recordedVictims(falseAlarm).length === 0) return false;
    try {
      const { cluster } = await stageRecording(falseAlarm, undefined, namespace);
      return (await failedChecks(cluster, [check])).length === 0;
    } catch (error) {
      // The recording lacks what the check asks for.
      if (error instanceof KubedrillError) return false;
      throw error;
    }
  };
}
