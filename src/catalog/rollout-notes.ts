import type { Deployment, PodSpec, StatefulSet } from '../cluster/objects.ts';
import type { VictimFacts, Workload } from './victim-facts.ts';

const ALL_AT_ONCE = 'The drill replaced all pods at once.';

/** How many old pods a rolling update stops before any new one is ready, rounded as Kubernetes does. */
function stoppedFirst({ spec }: Deployment): number {
  const replicas = spec?.replicas ?? 1;
  const { maxUnavailable = '25%', maxSurge = '25%' } = spec?.strategy?.rollingUpdate ?? {};
  const pods = (value: string | number): number =>
    typeof value === 'number' ? value : (Number.parseInt(value, 10) * replicas) / 100;
  const unavailable = Math.floor(pods(maxUnavailable));
  return unavailable === 0 && pods(maxSurge) === 0 ? 1 : unavailable;
}

/** How many old pods keep serving while no new pod gets ready. */
function keptPods(workload: Workload): number {
  const replicas = workload.spec?.replicas ?? 1;
  return Math.max(0, replicas - (workload.kind === 'Deployment' ? stoppedFirst(workload as Deployment) : 1));
}

function forEveryFault(note: string): VictimFacts {
  return { rolloutIfNeverReady: note, rolloutIfCrashing: note, rolloutIfRunning: note };
}

/** Sentences for a debrief: what the victim's own update strategy and probes would have made of a bad release. */
export function rolloutNotes(workload: Workload, { containers }: PodSpec): VictimFacts {
  if (workload.kind === 'CronJob') return {};
  const { name } = workload.metadata;
  const strategy =
    (workload as Deployment).spec?.strategy?.type ?? (workload as StatefulSet).spec?.updateStrategy?.type;
  if (strategy === 'Recreate') return forEveryFault(`${ALL_AT_ONCE} So does the \`Recreate\` strategy of ${name}.`);
  if (strategy === 'OnDelete') {
    return forEveryFault(
      `${ALL_AT_ONCE} With the \`OnDelete\` strategy of ${name}, each old pod would have run until someone deleted it.`,
    );
  }
  const kept = keptPods(workload);
  if (kept === 0) {
    return forEveryFault(
      `${ALL_AT_ONCE} The rolling update of ${name} would have done the same: it leaves no old pod running while it waits for a new one.`,
    );
  }
  const replicas = workload.spec?.replicas ?? 1;
  const old = replicas === 1 ? 'the old pod' : `${kept} of ${replicas} old pods`;
  const stalls = `${ALL_AT_ONCE} The rolling update of ${name} would have stalled, with ${old} still running.`;
  if (!containers.some(({ readinessProbe, startupProbe }) => readinessProbe ?? startupProbe)) {
    const goesOn = `${ALL_AT_ONCE} ${name} has no readiness probe, so a new pod counts as ready as soon as it starts. Its own rolling update could have replaced every pod too.`;
    return { rolloutIfNeverReady: stalls, rolloutIfCrashing: goesOn, rolloutIfRunning: goesOn };
  }
  const depends = `${ALL_AT_ONCE} The rolling update of ${name} keeps ${old} running only until new pods pass their probes.`;
  return {
    rolloutIfNeverReady: stalls,
    rolloutIfCrashing: `${depends} If they die before that, it stalls.`,
    rolloutIfRunning: `${depends} If they pass them in spite of this fault, it replaces every pod too.`,
  };
}
