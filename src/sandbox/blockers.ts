import type { Cluster } from '../cluster/cluster.ts';
import { kinds } from '../cluster/kinds.ts';
import type { Deployment, Event, KubeObject, PersistentVolumeClaim, Pod, StatefulSet } from '../cluster/objects.ts';
import { lastSeen } from '../kubectl/print/events.ts';

/** The cluster's own reason for not running something. */
export interface Blocker {
  /** Such as `deployment/NAME`. */
  subject: string;
  reason: string;
}

/** States of a container that only take time. */
const UNDER_WAY = /^(ContainerCreating|PodInitializing)$/;
/** Cluster Autoscaler and Karpenter say with these that a node is on its way. */
const NODE_IS_COMING = ['TriggeredScaleUp', 'Nominated'];

/** The latest first. */
function eventsAbout({ metadata }: KubeObject, events: Event[]): Event[] {
  return events
    .filter(({ involvedObject }) => involvedObject.uid === metadata.uid)
    .sort((a, b) => lastSeen(b) - lastSeen(a));
}

function latest(events: Event[], reason: RegExp): string | undefined {
  return events.find((event) => reason.test(event.reason ?? ''))?.message;
}

function podBlocker({ status, metadata }: Pod, events: Event[]): string | undefined {
  if (metadata.deletionTimestamp) return undefined;
  const scheduling = status?.conditions?.find(({ type, status }) => type === 'PodScheduled' && status === 'False');
  if (scheduling) {
    // An unbound PersistentVolumeClaim may only be slow. If it is stuck, it is reported by itself.
    const isUnderWay =
      /unbound/.test(scheduling.message ?? '') || events.some(({ reason = '' }) => NODE_IS_COMING.includes(reason));
    return isUnderWay ? undefined : scheduling.message;
  }
  const { waiting } =
    [...(status?.initContainerStatuses ?? []), ...(status?.containerStatuses ?? [])].find(
      ({ state }) => state?.waiting && !UNDER_WAY.test(state.waiting.reason ?? ''),
    )?.state ?? {};
  if (!waiting) return status?.podIP ? undefined : latest(events, /^FailedCreatePodSandBox$/);
  // The message of a back-off may leave out why the pull failed.
  const pull = events.find(({ message = '' }) => message.startsWith('Failed to pull image'))?.message;
  return `${waiting.reason}: ${(waiting.reason === 'ImagePullBackOff' && pull) || waiting.message}`;
}

/** Why pods are not being made, placed or started, in the cluster's words. Empty while things only take time. */
export async function findBlockers(cluster: Cluster): Promise<Blocker[]> {
  const [deployments, statefulSets, pods, claims, events] = await Promise.all([
    cluster.list<Deployment>(kinds.deployments),
    cluster.list<StatefulSet>(kinds.statefulSets),
    cluster.list<Pod>(kinds.pods),
    cluster.list<PersistentVolumeClaim>(kinds.persistentVolumeClaims),
    cluster.list<Event>(kinds.events),
  ]);
  const blockers = <T extends KubeObject>(
    objects: T[],
    why: (object: T, events: Event[]) => string | undefined,
  ): Blocker[] =>
    objects.flatMap((object) => {
      const reason = why(object, eventsAbout(object, events));
      return reason ? { subject: `${object.kind.toLowerCase()}/${object.metadata.name}`, reason } : [];
    });
  return [
    ...blockers(
      deployments,
      ({ status }) => status?.conditions?.find(({ type }) => type === 'ReplicaFailure')?.message,
    ),
    ...blockers(statefulSets, ({ status }, about) => (status?.replicas ? undefined : latest(about, /^FailedCreate$/))),
    ...blockers(claims, ({ status }, about) =>
      status?.phase === 'Pending' ? latest(about, /^(FailedBinding|ProvisioningFailed)$/) : undefined,
    ),
    ...blockers(pods, podBlocker),
  ];
}

/** The first blocker in full. The others usually share its cause. */
export function describeBlockers([first, ...others]: Blocker[]): string {
  if (!first) return '';
  const rest = others.length > 0 ? ` (also held up: ${others.map(({ subject }) => subject).join(', ')})` : '';
  return `${first.subject}: ${first.reason.trim().replace(/\.$/, '')}${rest}`;
}

/** The latest Warning events, a line each. */
export async function recentWarnings(cluster: Cluster, most: number): Promise<string[]> {
  const events = await cluster.list<Event>(kinds.events);
  return events
    .filter(({ type }) => type === 'Warning')
    .sort((a, b) => lastSeen(a) - lastSeen(b))
    .slice(-most)
    .map(({ reason, involvedObject: { kind, name }, message }) => `${reason} ${kind}/${name}: ${message?.trim()}`);
}
