import { type Cluster, hasStatus } from '../../cluster/cluster.ts';
import { type Kind, kinds } from '../../cluster/kinds.ts';
import type { Event, KubeObject } from '../../cluster/objects.ts';
import { allInOrder } from '../../common/all-in-order.ts';
import { command, type Session } from '../command.ts';
import { allNamespacesFlag } from '../global-flags.ts';
import { integer, text, toggle } from '../line/flags.ts';
import { eventInterval } from '../print/events.ts';
import { compareText } from '../print/values.ts';
import { fetchTargets, nothingFound, objectsOf, parseTargets, type Target } from '../targets.ts';
import { describeAnything } from './generic.ts';
import { type Describer, field, type Lines, renderLines, section } from './layout.ts';
import { describeEndpointSlice, describeEndpoints, describeNetworkPolicy, describeService } from './network.ts';
import { describeNode } from './node.ts';
import { describePod } from './pod.ts';
import {
  describeBudget,
  describeLimitRange,
  describeNamespace,
  describePriorityClass,
  describeQuota,
  describeRole,
  describeRoleBinding,
  describeServiceAccount,
} from './policy.ts';
import { describeClaim, describeConfigMap, describeSecret, describeStorageClass, describeVolume } from './storage.ts';
import {
  describeCronJob,
  describeDeployment,
  describeJob,
  describeReplicaSet,
  describeStatefulSet,
} from './workloads.ts';

const endingInEvents: Record<string, Describer<never>> = {
  Pod: describePod,
  Deployment: describeDeployment,
  ReplicaSet: describeReplicaSet,
  StatefulSet: describeStatefulSet,
  Job: describeJob,
  CronJob: describeCronJob,
  Service: describeService,
  Endpoints: describeEndpoints,
  EndpointSlice: describeEndpointSlice,
  ConfigMap: describeConfigMap,
  PersistentVolumeClaim: describeClaim,
  PersistentVolume: describeVolume,
  StorageClass: describeStorageClass,
  ServiceAccount: describeServiceAccount,
  PodDisruptionBudget: describeBudget,
  PriorityClass: describePriorityClass,
};

const withoutEvents: Record<string, Describer<never>> = {
  Secret: describeSecret,
  NetworkPolicy: describeNetworkPolicy,
  ResourceQuota: describeQuota,
  LimitRange: describeLimitRange,
  Role: describeRole,
  ClusterRole: describeRole,
  RoleBinding: describeRoleBinding,
  ClusterRoleBinding: describeRoleBinding,
  Namespace: describeNamespace,
  Node: describeNode,
};

export const describe = command({
  needs: 'read',
  flags: { ...allNamespacesFlag, selector: text('l'), 'show-events': toggle(), 'chunk-size': integer() },
  async run(invocation) {
    const { args, flags, cluster, out } = invocation;
    const targets = parseTargets(args);
    const showEvents = flags['show-events'] ?? true;
    const [{ found, errors }, namedEvents] = await allInOrder([
      fetchTargets(invocation, targets, { labelSelector: flags.selector }),
      showEvents ? eventsAbout(cluster, targets) : [],
    ]);
    const byPrefix =
      args.length === 2 && targets.length === 1 && hasStatus(errors[0], 404)
        ? await namedLike(invocation, targets)
        : [];
    const events = showEvents && byPrefix.length > 0 ? await cluster.list<Event>(kinds.events) : namedEvents;
    const objects = [...objectsOf(found), ...byPrefix];
    const descriptions = await allInOrder(
      objects.map(async (object) => {
        const { kind, metadata } = object;
        const describer = (endingInEvents[kind] ?? withoutEvents[kind] ?? describeAnything) as Describer<KubeObject>;
        const own = events.filter(({ involvedObject }) => involvedObject.uid === metadata.uid);
        const hasEvents = showEvents && !withoutEvents[kind];
        return renderLines([await describer(object, cluster), hasEvents && describeEvents(own, cluster.now())]);
      }),
    );

    if (byPrefix.length > 0) out.write(descriptions.map((description) => `${description}\n`).join(''));
    else out.write(descriptions.join('\n\n'));
    if (objects.some(({ kind }) => kind === 'Node')) {
      out.note("A node's pods and totals count only the sandbox. Its lease and events are kept in other namespaces.");
    }
    if (objects.length + errors.length === 0) out.warn(nothingFound(cluster, targets));
    if (byPrefix.length === 0) for (const error of errors) out.fail(error);
  },
});

/** Fetches the events at the same time as the objects, not after them. They are matched by UID later. */
function eventsAbout(cluster: Cluster, targets: Target[]): Promise<Event[]> | Event[] {
  const wanted = new Set<Kind>(targets.map(({ kind }) => kind).filter(({ kind }) => !withoutEvents[kind]));
  const [only] = wanted;
  if (!only) return [];
  const name = targets.length === 1 && targets[0]?.name;
  const terms = [wanted.size === 1 && `involvedObject.kind=${only.kind}`, name && `involvedObject.name=${name}`];
  return cluster.list<Event>(kinds.events, { fieldSelector: terms.filter(Boolean).join(',') });
}

/** `describe pod NAME` describes every pod whose name starts with NAME. */
async function namedLike({ cluster, out }: Session, [target]: Target[]): Promise<KubeObject[]> {
  if (!target?.name) return [];
  const { kind, name } = target;
  const matches = (await cluster.list(kind)).filter(({ metadata }) => metadata.name.startsWith(name));
  if (matches.length > 0) for (const note of out.notes) if (note.startsWith('Did you mean')) out.notes.delete(note);
  return matches;
}

function describeEvents(events: Event[], now: number): Lines {
  if (events.length === 0) return field('Events', '<none>');
  const rows = events
    .toSorted((a, b) => compareText(a.lastTimestamp ?? '', b.lastTimestamp ?? ''))
    .map((event) => {
      const {
        type,
        reason,
        source,
        reportingComponent,
        message = '',
        involvedObject: { fieldPath },
      } = event;
      const subject = fieldPath ? `${fieldPath}: ` : '';
      return [
        type,
        reason,
        eventInterval(event, now),
        source?.component || reportingComponent,
        subject + message.trim(),
      ].join('\t');
    });
  return section('Events', ['Type\tReason\tAge\tFrom\tMessage', '----\t------\t----\t----\t-------', rows]);
}
