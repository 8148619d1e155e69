import type {
  CronJob,
  Deployment,
  Job,
  KubeObject,
  PodDisruptionBudget,
  StatefulSet,
} from '../../../cluster/objects.ts';
import { containersOf } from '../../workloads.ts';
import type { Workload } from '../objects.ts';
import { FOR_DRILLS, QUICK_RESET, SET_BY_CLUSTER, SMALL } from '../reasons.ts';
import type { Editor, Report } from '../report.ts';

const MOST_REPLICAS = 2;
/** Three keep a quorum when one is lost. */
const MOST_STATEFUL_REPLICAS = 3;
const LONGEST_WAIT_SECONDS = 30;

function lower<Field extends string>(
  editor: Editor,
  holder: { [Key in Field]?: number } | undefined,
  field: Field,
  most: number,
  label: string = field,
): void {
  if (holder && (holder[field] ?? 0) > most) editor.set(holder, field, most, label);
}

/** A chart with an autoscaler leaves `replicas` out. The autoscaler's minimum is then what runs. */
function autoscaledMinimum({ name }: Workload, others: KubeObject[]): number | undefined {
  const spec = others.map((other) => Object(other).spec).find((each) => each?.scaleTargetRef?.name === name);
  return [spec?.minReplicas, spec?.minReplicaCount].find(Number.isSafeInteger);
}

function fitReplicas(workload: Workload, others: KubeObject[], report: Report): void {
  const { object, pod } = workload;
  const { spec } = object as Deployment;
  if (!spec) return;
  const minimum = spec.replicas === undefined ? autoscaledMinimum(workload, others) : undefined;
  if (minimum) report.editor(object, 'This was the minimum of its autoscaler.').set(spec, 'replicas', minimum);
  if ((spec.replicas ?? 1) < 1) {
    report.editor(object, 'A component with no pods would look like an outage.').set(spec, 'replicas', 1);
    report.warn(
      object,
      '',
      'These had 0 replicas, and now run. If one is not in use, delete its file and its entry in app.yaml.',
    );
  }
  const isStateful = object.kind === 'StatefulSet';
  if (isStateful && (spec.replicas ?? 1) > MOST_STATEFUL_REPLICAS) {
    report.warn(object, '', 'These have fewer replicas now. If their settings list their peers, shorten the list.');
  }
  if (pod.volumes?.some((volume) => volume.persistentVolumeClaim)) {
    lower(report.editor(object, 'Its claim can be mounted on only one node.'), spec, 'replicas', 1);
  }
  lower(report.editor(object, SMALL), spec, 'replicas', isStateful ? MOST_STATEFUL_REPLICAS : MOST_REPLICAS);
}

function allowRollouts(object: Deployment | StatefulSet, report: Report): void {
  const editor = report.editor(object, FOR_DRILLS);
  if ((object as Deployment).spec?.paused) editor.remove((object as Deployment).spec, 'paused');
  // A round adds harmless releases before and after its fault.
  if ((object.spec?.revisionHistoryLimit ?? 10) < 10) editor.remove(object.spec, 'revisionHistoryLimit');
  const rolling = (object as StatefulSet).spec?.updateStrategy?.rollingUpdate;
  if (rolling?.partition) editor.remove(rolling, 'partition');
  lower(report.editor(object, QUICK_RESET), object.spec, 'minReadySeconds', 10);
}

function fitJob(object: Job | CronJob, report: Report): void {
  const cron = object.kind === 'CronJob' ? (object as CronJob).spec : undefined;
  const job = cron ? cron.jobTemplate.spec : (object as Job).spec;
  const small = report.editor(object, SMALL);
  report.editor(object, SET_BY_CLUSTER).remove(job, 'selector', 'manualSelector', 'managedBy');
  lower(small, job, 'parallelism', MOST_REPLICAS);
  if (cron && (cron.concurrencyPolicy ?? 'Allow') === 'Allow') small.set(cron, 'concurrencyPolicy', 'Forbid');
}

function shortenWaits({ object, pod }: Workload, report: Report): void {
  const editor = report.editor(object, QUICK_RESET);
  lower(editor, pod, 'terminationGracePeriodSeconds', LONGEST_WAIT_SECONDS);
  for (const { lifecycle, readinessProbe } of containersOf(object)) {
    // The API server refuses a sleep that is longer than the grace period.
    for (const hook of [lifecycle?.preStop, lifecycle?.postStart]) {
      lower(editor, hook?.sleep, 'seconds', LONGEST_WAIT_SECONDS, "a hook's sleep");
    }
    // A readiness probe that begins too early only tries again. A liveness probe would kill the container.
    lower(editor, readinessProbe, 'initialDelaySeconds', LONGEST_WAIT_SECONDS, 'readinessProbe.initialDelaySeconds');
  }
}

/** Replicas, rollouts and waits. */
export function fitScale(workload: Workload, others: KubeObject[], report: Report): void {
  if (workload.object.apiVersion === 'apps/v1') {
    fitReplicas(workload, others, report);
    allowRollouts(workload.object, report);
  } else fitJob(workload.object, report);
  shortenWaits(workload, report);
}

/** A budget for ten replicas can never be met by two. */
export function fitBudget(budget: PodDisruptionBudget, report: Report): void {
  const { spec } = budget;
  if (typeof spec?.minAvailable === 'number' && spec.minAvailable >= MOST_REPLICAS) {
    const editor = report.editor(budget, SMALL);
    editor.remove(spec, 'minAvailable');
    editor.set(spec, 'maxUnavailable', 1);
  }
}
