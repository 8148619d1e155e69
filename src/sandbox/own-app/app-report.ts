import { type App, type Symptom, suspectsIn } from '../../app/app.ts';
import { containersOf, servicesOf, workloadOf } from '../../app/workloads.ts';
import { pairName, type Verified } from '../../catalog/verified.ts';
import type { Deployment } from '../../cluster/objects.ts';

/** It takes all of a component's pods away, which shows whether customers need it. */
export const OUTAGE_DRILL = 'scaled-to-zero';
const LOST_POD_DRILL = 'pod-killed';

function findingsOn(app: App, name: string, verified: Verified): string[] {
  const workload = workloadOf(app, name) as Deployment;
  if (workload.kind === 'CronJob') return [];
  const pageOf = (drill: string): Symptom | undefined => {
    const result = verified[pairName(drill, name)];
    return result && 'page' in result ? result.page : undefined;
  };
  const hurts = (drill: string): boolean => ['errors', 'blip', 'slow'].includes(pageOf(drill) ?? '');
  const isProbed = containersOf(workload).some(({ readinessProbe }) => readinessProbe);
  const isSingle = (workload.spec?.replicas ?? 1) === 1;
  const consequence =
    servicesOf(app, name).length > 0
      ? 'its Service sends requests to pods that cannot answer yet'
      : 'a rollout cannot tell a broken pod from a healthy one';
  return [
    !isProbed && `${name} has no readiness probe, so ${consequence}.`,
    isSingle &&
      [OUTAGE_DRILL, LOST_POD_DRILL].some(hurts) &&
      `${name} has one replica, and its loss was an outage for customers.`,
    !isSingle &&
      hurts(LOST_POD_DRILL) &&
      `${name} has several replicas, but customers got errors when a pod was deleted.`,
    pageOf(OUTAGE_DRILL) === 'unconfirmed' &&
      `No check failed while ${name} had no pods. If customers need it, add a check that does to app.yaml.`,
  ].filter((finding) => finding !== false);
}

/** The weak points of a team's app, from its manifests and from what drills did to it. */
export function appFindings(app: App, verified: Verified): string[] {
  return suspectsIn(app).flatMap((name) => findingsOn(app, name, verified));
}
