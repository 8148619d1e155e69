import type { Check } from '../catalog/drill.ts';
import type { Cluster } from '../cluster/cluster.ts';
import { runKubectl } from '../kubectl/kubectl.ts';

export function passes({ shows, lacks }: Check, output: string): boolean {
  const matches = (pattern: string): boolean => new RegExp(pattern, 'm').test(output);
  return (shows === undefined || matches(shows)) && (lacks === undefined || !matches(lacks));
}

/** A check that did not pass, with what its command printed. */
export type FailedCheck<T extends Check = Check> = T & { printed: string };

/** Runs the checks with a player's rights, so that what they find is what a player can find. */
export async function failedChecks<T extends Check>(cluster: Cluster, checks: T[]): Promise<FailedCheck<T>[]> {
  const results = checks.map(async (check) => {
    const { output } = await runKubectl(check.run, { cluster, access: 'read', fromDrillFile: true });
    return { ...check, printed: output };
  });
  return (await Promise.all(results)).filter((check) => !passes(check, check.printed));
}

export function describeFailure({ run, shows, lacks }: Check): string {
  const expectations = [shows && `show /${shows}/`, lacks && `lack /${lacks}/`].filter(Boolean);
  return `\`${run}\` should ${expectations.join(' and ')}`;
}
