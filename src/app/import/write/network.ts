import type { Deployment, NetworkPolicy, Service } from '../../../cluster/objects.ts';
import { RESERVED_NAMES } from '../../reserved.ts';
import { selects, unusedName, type Workload } from '../objects.ts';

const ALL_PODS = { podSelector: {} };
/** A policy sees the port behind the resolver's Service, which on OpenShift is 5353. */
const DNS_PORTS = [53, 5353].flatMap((port) => ['UDP', 'TCP'].map((protocol) => ({ port, protocol })));

function policy(name: string, spec: NetworkPolicy['spec']): NetworkPolicy {
  return { apiVersion: 'networking.k8s.io/v1', kind: 'NetworkPolicy', metadata: { name }, spec };
}

/** The openings in the sandbox's default-deny policy: DNS, and calls between the app's own pods. */
export function networkPolicies(workloads: Workload[], services: Service[]): NetworkPolicy[] {
  const policies = [
    policy('allow-dns', { ...ALL_PODS, policyTypes: ['Egress'], egress: [{ ports: DNS_PORTS }] }),
    policy('allow-egress', { ...ALL_PODS, policyTypes: ['Egress'], egress: [{ to: [ALL_PODS] }] }),
  ];
  const taken = new Set([...(RESERVED_NAMES.NetworkPolicy ?? []), ...policies.map(({ metadata }) => metadata.name)]);
  for (const workload of workloads) {
    const { object, template, pod } = workload;
    const listens =
      pod.containers.some(({ ports }) => ports?.length) || services.some((each) => selects(each, workload));
    if (!listens) continue;
    const name = unusedName(`allow-${workload.name}`, taken);
    const podSelector = (object as Deployment).spec?.selector ?? { matchLabels: template.metadata?.labels };
    taken.add(name);
    policies.push(policy(name, { podSelector, policyTypes: ['Ingress'], ingress: [{ from: [ALL_PODS] }] }));
  }
  return policies;
}
