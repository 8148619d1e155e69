import type { Container, Deployment, KubeObject, PodSpec } from '../cluster/objects.ts';
import type { AppCheck } from './app.ts';
import { policyWaitContainer } from './policy-wait.ts';
import { CUSTOMER, POLICY_WAIT, PRACTICE_PRIORITY_CLASS, PROGRAM_IMAGE } from './reserved.ts';
import { containersOf, podTemplateOf } from './workloads.ts';

/** The programs that kubedrill runs beside a team's app. They are in src/customer/. */
export const CUSTOMER_CODE = { configMap: CUSTOMER, folder: 'dist/customer' };

/** A pod that runs one of those programs. */
export function programPod(program: string, container: Container): PodSpec {
  return {
    priorityClassName: PRACTICE_PRIORITY_CLASS,
    automountServiceAccountToken: false,
    enableServiceLinks: false,
    terminationGracePeriodSeconds: 1,
    dnsConfig: {
      options: [
        { name: 'timeout', value: '1' },
        { name: 'attempts', value: '1' },
      ],
    },
    securityContext: { runAsNonRoot: true, runAsUser: 1000, seccompProfile: { type: 'RuntimeDefault' } },
    containers: [
      {
        image: PROGRAM_IMAGE,
        command: ['node', `/app/${program}.mjs`],
        // A player's curl runs here too, as a second process.
        resources: { requests: { cpu: '20m', memory: '32Mi' }, limits: { memory: '192Mi' } },
        securityContext: { allowPrivilegeEscalation: false, capabilities: { drop: ['ALL'] } },
        volumeMounts: [{ name: 'code', mountPath: '/app', readOnly: true }],
        ...container,
      },
    ],
    volumes: [{ name: 'code', configMap: { name: CUSTOMER_CODE.configMap } }],
  };
}

export function customerDeployment(checks: AppCheck[]): Deployment {
  const labels = { app: CUSTOMER };
  const spec = programPod('customer', { name: CUSTOMER, env: [{ name: 'CHECKS', value: JSON.stringify(checks) }] });
  return {
    apiVersion: 'apps/v1',
    kind: 'Deployment',
    metadata: { name: CUSTOMER, labels },
    spec: {
      replicas: 1,
      strategy: { type: 'Recreate' },
      selector: { matchLabels: labels },
      template: { metadata: { labels }, spec },
    },
  };
}

/** Lets each container run as its image's own user. */
function allowRoot(pod: PodSpec, containers: Container[]): void {
  for (const { securityContext = {} } of [pod, ...containers]) {
    delete securityContext.runAsNonRoot;
    if (securityContext.runAsUser) delete securityContext.runAsUser;
    if (securityContext.runAsGroup) delete securityContext.runAsGroup;
  }
  // Root needs its usual rights, but not raw sockets: forged packets could get past a NetworkPolicy.
  for (const container of containers)
    container.securityContext = { ...container.securityContext, capabilities: { drop: ['NET_RAW'] } };
}

/** One of a team's objects as it runs in a sandbox: its pods have a low priority, and wait for their NetworkPolicies. */
export function asPracticeObject(written: KubeObject, needsRoot: boolean): KubeObject {
  const object = structuredClone(written);
  const { metadata, spec: pod } = podTemplateOf(object) ?? {};
  if (!pod) return object;
  const [only, ...others] = containersOf(object);
  // With the init container below, kubectl would begin each log by saying which container it chose.
  if (metadata && only && others.length === 0)
    metadata.annotations = { 'kubectl.kubernetes.io/default-container': only.name, ...metadata.annotations };
  pod.priorityClassName = PRACTICE_PRIORITY_CLASS;
  delete pod.priority;
  delete pod.preemptionPolicy;
  if (needsRoot) allowRoot(pod, containersOf(object));
  pod.initContainers = [
    policyWaitContainer(),
    ...(pod.initContainers ?? []).filter(({ name }) => name !== POLICY_WAIT),
  ];
  return object;
}
