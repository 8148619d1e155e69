import { isDeepStrictEqual } from 'node:util';
import type { Cluster } from '../../cluster/cluster.ts';
import { kinds } from '../../cluster/kinds.ts';
import type { CronJob, Deployment, Job, Pod, ReplicaSet, StatefulSet } from '../../cluster/objects.ts';
import { selectorText } from '../../cluster/selectors.ts';
import { humanDuration } from '../durations.ts';
import { compareText, goValue, pairs } from '../print/values.ts';
import { isControlledBy, withoutHash } from '../rollout/revisions.ts';
import {
  controlledBy,
  type Describer,
  date,
  field,
  indent,
  type Lines,
  labelsAndAnnotations,
  list,
  names,
  objectHeading,
  optional,
  optionalSection,
  ruledTable,
  sectionOrNone,
  selectorOrNone,
  titleCase,
} from './layout.ts';
import { describePodTemplate } from './pod.ts';

export const describeDeployment: Describer<Deployment> = async (deployment, cluster) => {
  const { metadata, spec, status = {} } = deployment;
  const { updatedReplicas = 0, replicas = 0, availableReplicas = 0, unavailableReplicas = 0 } = status;
  const rolling = spec?.strategy?.rollingUpdate;
  const sets = (await cluster.list<ReplicaSet>(kinds.replicaSets, { labelSelector: selectorText(spec?.selector) }))
    .filter((set) => isControlledBy(set, deployment))
    .sort((a, b) => compareText(a.metadata.creationTimestamp ?? '', b.metadata.creationTimestamp ?? ''));
  const current = sets.find((set) => isDeepStrictEqual(withoutHash(set.spec?.template), withoutHash(spec?.template)));
  const summary = (chosen: ReplicaSet[]): string =>
    chosen
      .map((set) => `${set.metadata.name} (${set.status?.replicas ?? 0}/${set.spec?.replicas} replicas created)`)
      .join(', ');
  return [
    names(deployment),
    field('CreationTimestamp', date(metadata.creationTimestamp)),
    labelsAndAnnotations(deployment),
    field('Selector', selectorText(spec?.selector)),
    field(
      'Replicas',
      `${spec?.replicas} desired | ${updatedReplicas} updated | ${replicas} total | ${availableReplicas} available | ${unavailableReplicas} unavailable`,
    ),
    field('StrategyType', spec?.strategy?.type),
    field('MinReadySeconds', spec?.minReadySeconds ?? 0),
    rolling &&
      field('RollingUpdateStrategy', `${rolling.maxUnavailable} max unavailable, ${rolling.maxSurge} max surge`),
    describePodTemplate(spec?.template),
    describeConditions(status.conditions),
    sets.length > 0 && [
      field('OldReplicaSets', summary(sets.filter((set) => set !== current)), '<none>'),
      field('NewReplicaSet', summary(current ? [current] : []), '<none>'),
    ],
  ];
};

export const describeReplicaSet: Describer<ReplicaSet> = async (set, cluster) => [
  names(set),
  field('Selector', selectorOrNone(set.spec?.selector)),
  labelsAndAnnotations(set),
  controlledBy(set),
  field('Replicas', `${set.status?.replicas ?? 0} current / ${set.spec?.replicas} desired`),
  await podsStatus(set, cluster),
  describePodTemplate(set.spec?.template),
  describeConditions(set.status?.conditions),
];

export const describeStatefulSet: Describer<StatefulSet> = async (set, cluster) => {
  const { metadata, spec, status } = set;
  const rolling = spec?.updateStrategy?.rollingUpdate;
  return [
    names(set),
    field('CreationTimestamp', date(metadata.creationTimestamp)),
    field('Selector', selectorText(spec?.selector)),
    labelsAndAnnotations(set),
    field('Replicas', `${spec?.replicas} desired | ${status?.replicas ?? 0} total`),
    field('Update Strategy', spec?.updateStrategy?.type),
    indent([optional('Partition', rolling?.partition), optional('MaxUnavailable', rolling?.maxUnavailable)]),
    await podsStatus(set, cluster),
    describePodTemplate(spec?.template),
    sectionOrNone(
      'Volume Claims',
      spec?.volumeClaimTemplates?.map((claim) => [
        field('Name', claim.metadata?.name),
        field('StorageClass', claim.spec?.storageClassName),
        list('Labels', pairs(claim.metadata?.labels)),
        list('Annotations', pairs(claim.metadata?.annotations)),
        field('Capacity', claim.spec?.resources?.requests?.storage, '<default>'),
        field('Access Modes', goValue(claim.spec?.accessModes ?? [])),
      ]),
    ),
  ];
};

export const describeJob: Describer<Job> = (job) => {
  const { spec, status: { startTime, completionTime, active = 0, ready, succeeded = 0, failed = 0 } = {} } = job;
  return [
    names(job),
    field('Selector', selectorText(spec?.selector)),
    labelsAndAnnotations(job),
    controlledBy(job),
    optional('Parallelism', spec?.parallelism),
    field('Completions', spec?.completions, '<unset>'),
    optional('Completion Mode', spec?.completionMode),
    optional('Suspend', spec?.suspend),
    optional('Backoff Limit', spec?.backoffLimit),
    optional('TTL Seconds After Finished', spec?.ttlSecondsAfterFinished),
    optional('Start Time', startTime && date(startTime)),
    optional('Completed At', completionTime && date(completionTime)),
    optional(
      'Duration',
      startTime && completionTime && humanDuration(Date.parse(completionTime) - Date.parse(startTime)),
    ),
    optional('Active Deadline Seconds', spec?.activeDeadlineSeconds, 's'),
    field(
      'Pods Statuses',
      `${active} Active${ready === undefined ? '' : ` (${ready} Ready)`} / ${succeeded} Succeeded / ${failed} Failed`,
    ),
    describePodTemplate(spec?.template),
  ];
};

export const describeCronJob: Describer<CronJob> = (cronJob) => {
  const { spec, status } = cronJob;
  const job = spec?.jobTemplate.spec;
  return [
    objectHeading(cronJob),
    field('Schedule', spec?.schedule),
    field('Concurrency Policy', spec?.concurrencyPolicy),
    field('Suspend', titleCase(spec?.suspend)),
    field('Time Zone', spec?.timeZone, '<unset>'),
    field('Successful Job History Limit', spec?.successfulJobsHistoryLimit, '<unset>'),
    field('Failed Job History Limit', spec?.failedJobsHistoryLimit, '<unset>'),
    optional('Starting Deadline Seconds', spec?.startingDeadlineSeconds, 's') ||
      field('Starting Deadline Seconds', '<unset>'),
    field('Selector', selectorText(job?.selector), '<unset>'),
    field('Parallelism', job?.parallelism, '<unset>'),
    field('Completions', job?.completions, '<unset>'),
    optional('Active Deadline Seconds', job?.activeDeadlineSeconds, 's'),
    describePodTemplate(job?.template),
    field('Last Schedule Time', status?.lastScheduleTime && date(status.lastScheduleTime), '<unset>'),
    field('Active Jobs', status?.active?.map(({ name }) => name).join(', '), '<none>'),
  ];
};

function describeConditions(conditions: { type: string; status: string; reason?: string }[] = []): Lines {
  const rows = conditions.map(({ type, status, reason = '' }) => [`${type} `, status, reason]);
  return optionalSection('Conditions', rows.length > 0 && ruledTable(['Type', 'Status', 'Reason'], rows));
}

async function podsStatus(owner: ReplicaSet | StatefulSet, cluster: Cluster): Promise<Lines> {
  const pods = await cluster.list<Pod>(kinds.pods, { labelSelector: selectorText(owner.spec?.selector) });
  const count = (phase: string): number =>
    pods.filter((pod) => isControlledBy(pod, owner) && pod.status?.phase === phase).length;
  return field(
    'Pods Status',
    `${count('Running')} Running / ${count('Pending')} Waiting / ${count('Succeeded')} Succeeded / ${count('Failed')} Failed`,
  );
}
