import { checkName } from '../cluster/api-path.ts';
import { type Kind, kinds } from '../cluster/kinds.ts';
import type { Container, ContainerStatus, KubeObject, LabelSelector, Pod } from '../cluster/objects.ts';
import { selectorText } from '../cluster/selectors.ts';
import type { Session } from './command.ts';
import { KubectlError } from './output.ts';
import { compareText } from './print/values.ts';
import { getNamed, parseTargets } from './targets.ts';

/** Reads `NAME` or `KIND/NAME`, and refuses a name that cannot be one. */
export function parsePodReference(reference: string): { kind: Kind; name: string } {
  const [target] = parseTargets(reference.includes('/') ? [reference] : ['pods', reference]);
  return { kind: target?.kind ?? kinds.pods, name: checkName(target?.name ?? '') };
}

/** The pods behind `NAME`, `pod/NAME` or `deploy/NAME`, the one that kubectl would pick first. */
export async function podsBehind(session: Session, reference: string): Promise<[Pod, ...Pod[]]> {
  const { kind, name } = parsePodReference(reference);
  if (kind === kinds.pods) return [await getNamed<Pod>(session, kind, name)];

  const owner = await getNamed<KubeObject & { spec?: { selector?: object } }>(session, kind, name);
  const selector = owner.spec?.selector;
  if (!selector) {
    throw new KubectlError(
      `cannot get the pods of *v1.${kind.kind}: selector for *v1.${kind.kind} not implemented`,
      'Name a pod, or select pods by a label. "get pods --show-labels" lists them.',
    );
  }
  const labelSelector = selectorText((kind === kinds.services ? { matchLabels: selector } : selector) as LabelSelector);
  const [first, ...others] = (await session.cluster.list<Pod>(kinds.pods, { labelSelector })).sort(mostUsefulFirst);
  if (first) return [first, ...others];
  throw new KubectlError(
    'timed out waiting for the condition',
    `No pod matches ${reference}'s selector, ${labelSelector}.`,
  );
}

function mostUsefulFirst(a: Pod, b: Pod): number {
  const phases = ['Unknown', 'Running'];
  const readySince = (pod: Pod): string | undefined =>
    pod.status?.conditions?.find(({ type, status }) => type === 'Ready' && status === 'True')?.lastTransitionTime;
  const restarts = (pod: Pod): number =>
    Math.max(0, ...(pod.status?.containerStatuses ?? []).map((s) => s.restartCount));
  return (
    Number(!a.spec?.nodeName) - Number(!b.spec?.nodeName) ||
    phases.indexOf(b.status?.phase ?? '') - phases.indexOf(a.status?.phase ?? '') ||
    compareText(readySince(a) ?? 'never', readySince(b) ?? 'never') ||
    restarts(b) - restarts(a) ||
    compareText(a.metadata.creationTimestamp ?? '', b.metadata.creationTimestamp ?? '')
  );
}

/** In the order in which they start. */
export function containersOf({ spec }: Pod): Container[] {
  return [...(spec?.initContainers ?? []), ...(spec?.containers ?? []), ...(spec?.ephemeralContainers ?? [])];
}

export function statusOf({ status }: Pod, container: string): ContainerStatus | undefined {
  return [status?.containerStatuses, status?.initContainerStatuses, status?.ephemeralContainerStatuses]
    .flatMap((statuses) => statuses ?? [])
    .find(({ name }) => name === container);
}

/** The container that kubectl takes without `-c`, and its remark when there was a choice. */
export function defaultContainer(pod: Pod): { name: string; remark?: string } {
  const annotated = pod.metadata.annotations?.['kubectl.kubernetes.io/default-container'];
  if (annotated && containersOf(pod).some(({ name }) => name === annotated)) return { name: annotated };
  const names = containerChoices(pod);
  const [name = ''] = names;
  return { name, remark: names.length > 1 ? `Defaulted container "${name}" out of: ${names.join(', ')}` : undefined };
}

export function containerNamed(pod: Pod, name: string): Container {
  const container = containersOf(pod).find((candidate) => candidate.name === name);
  if (container) return container;
  const choices = containerChoices(pod).join(', ');
  throw new KubectlError(`container ${name} is not valid for pod ${pod.metadata.name} out of: ${choices}`);
}

function containerChoices(pod: Pod): string[] {
  const { containers = [], ephemeralContainers = [], initContainers = [] } = pod.spec ?? {};
  return [
    ...containers.map(({ name }) => name),
    ...ephemeralContainers.map(({ name }) => `${name} (ephem)`),
    ...initContainers.map(({ name }) => `${name} (init)`),
  ];
}
