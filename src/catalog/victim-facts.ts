import type { App } from '../app/app.ts';
import { podTemplateOf, workloadOf } from '../app/workloads.ts';
import type { Container, Deployment, PodSpec, StatefulSet } from '../cluster/objects.ts';
import { addressFacts, listenerOf, policyFacts, serviceFacts } from './network-facts.ts';
import { rolloutNotes } from './rollout-notes.ts';

/** What a drill for a team's app may write in braces. docs/write-a-drill.md describes each. */
export const PLACEHOLDERS = [
  'workload',
  'deployment',
  'statefulSet',
  'kind',
  'kindInMetrics',
  'podOwner',
  'replicas',
  'severalReplicas',
  'selector',
  'container',
  'image',
  'repository',
  'service',
  'servicePort',
  'port',
  'httpPort',
  'wrongPort',
  'policy',
  'dnsNetworkPolicy',
  'labelKey',
  'labelValue',
  'callee',
  'addressVariable',
  'addressHost',
  'wrongAddress',
  'wrongHost',
  'rolloutIfNeverReady',
  'rolloutIfCrashing',
  'rolloutIfRunning',
] as const;

export type Placeholder = (typeof PLACEHOLDERS)[number];

/** The value of each placeholder for one victim. One that does not apply to it has none. */
export type VictimFacts = { [name in Placeholder]?: string | undefined };

export type Workload = Deployment | StatefulSet;

export const PLACEHOLDER = new RegExp(`\\{(${PLACEHOLDERS.join('|')})\\}`, 'g');

/** The placeholders that a drill uses, anywhere in its text. */
export function placeholdersIn(written: object): Placeholder[] {
  return [...new Set([...JSON.stringify(written).matchAll(PLACEHOLDER)].map(([, name]) => name as Placeholder))];
}

function workloadFacts({ kind, metadata: { name }, spec }: Workload): VictimFacts {
  if (kind === 'CronJob') return { workload: `cronjob/${name}`, kind, kindInMetrics: 'cronjob', podOwner: 'Job' };
  const replicas = spec?.replicas ?? 1;
  const workload = `${kind === 'Deployment' ? 'deploy' : 'sts'}/${name}`;
  return {
    workload,
    kind,
    kindInMetrics: kind.toLowerCase(),
    ...(kind === 'Deployment'
      ? { deployment: workload, podOwner: 'ReplicaSet' }
      : { statefulSet: workload, podOwner: kind }),
    replicas: String(replicas),
    severalReplicas: replicas > 1 ? String(replicas) : undefined,
  };
}

function containerFacts({ name, image, imagePullPolicy }: Container): VictimFacts {
  // An image that is never pulled may name a repository that is not the team's.
  const repository = imagePullPolicy === 'Never' ? undefined : image?.replace(/(:[\w.-]+)?(@.+)?$/, '');
  return { container: name, image, repository };
}

/** The container that kubectl picks when none is named. */
function defaultContainer({ containers }: PodSpec, annotations: Record<string, string> = {}): Container | undefined {
  return (
    containers.find(({ name }) => name === annotations['kubectl.kubernetes.io/default-container']) ?? containers[0]
  );
}

/** Works the placeholders out from the app's manifests. */
export function victimFacts(app: App, victim: string): VictimFacts {
  const workload = workloadOf(app, victim) as Workload | undefined;
  const { spec, metadata } = (workload && podTemplateOf(workload)) ?? {};
  if (!workload || !spec) return {};
  const listener = listenerOf(app, victim, spec);
  // A sidecar may come first, so the container that the Service reaches is the better choice.
  const container = listener?.container ?? defaultContainer(spec, metadata?.annotations);
  if (!container) return {};
  return {
    selector: app.components[victim]?.selector,
    callee: app.components[victim]?.calls[0],
    ...workloadFacts(workload),
    ...containerFacts(container),
    ...serviceFacts(app, spec, container, listener),
    ...policyFacts(app, victim),
    ...addressFacts(app, victim, container),
    ...rolloutNotes(workload, spec),
  };
}
