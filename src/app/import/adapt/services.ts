import type { Service } from '../../../cluster/objects.ts';
import { selects, type Workload } from '../objects.ts';
import { SET_BY_CLUSTER } from '../reasons.ts';
import type { Report } from '../report.ts';

const FOR_OUTSIDE = [
  'externalIPs',
  'externalTrafficPolicy',
  'healthCheckNodePort',
  'allocateLoadBalancerNodePorts',
  'loadBalancerIP',
  'loadBalancerClass',
  'loadBalancerSourceRanges',
] as const;

export const LED_OUTSIDE =
  'These Services led outside, so they were left out. Their names do not resolve in the sandbox.';

/** Whether a Service leads to pods of the app. If not, the report says why it is left out. */
export function leadsToPods(service: Service, workloads: Workload[], report: Report): boolean {
  const { type, externalName, selector = {} } = service.spec ?? {};
  if (type === 'ExternalName' || Object.keys(selector).length === 0) {
    report.leaveOut(service, 'An ExternalName Service, or one with no selector, leads outside the sandbox.');
    if (service.metadata.name !== 'kubernetes')
      report.pointsOutside(service, externalName ?? 'no selector', LED_OUTSIDE);
    return false;
  }
  if (workloads.some((workload) => selects(service, workload))) return true;
  report.leaveOut(service, 'These Services select no pods of the app.');
  return false;
}

export function fitService(service: Service, report: Report): void {
  const { spec = {} } = service;
  const inside = report.editor(service, 'A sandbox takes no traffic from outside, and costs no load balancer.');
  if (spec.type) inside.set(spec, 'type', 'ClusterIP');
  inside.remove(spec, ...FOR_OUTSIDE);
  for (const port of spec.ports ?? []) inside.remove(port, 'nodePort');
  const assigned = report.editor(service, SET_BY_CLUSTER);
  if (spec.clusterIPs?.[0] === 'None') spec.clusterIP = 'None';
  if (spec.clusterIP !== 'None') assigned.remove(spec, 'clusterIP');
  assigned.remove(spec, 'clusterIPs', 'ipFamilies', 'ipFamilyPolicy');
  if (spec.internalTrafficPolicy === 'Local') {
    report.editor(service, 'A sandbox does not have a pod on every node.').remove(spec, 'internalTrafficPolicy');
  }
}
