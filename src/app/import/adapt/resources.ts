import type { Container } from '../../../cluster/objects.ts';
import { parseQuantity } from '../../../kubectl/quantity.ts';
import { containersOf } from '../../workloads.ts';
import type { Workload } from '../objects.ts';
import { SMALL } from '../reasons.ts';
import type { Report } from '../report.ts';
import { stockImage } from './stock-images.ts';

const MOST_REQUESTED = { cpu: '100m', memory: '256Mi', 'ephemeral-storage': '256Mi' };
const DEFAULT_MEMORY = { request: '64Mi', limit: '512Mi' };
const LARGEST_MEMORY_LIMIT = '2Gi';
const QUOTA = "The sandbox's quota needs a memory request and limit on every container.";

/** YAML gives a quantity with no unit as a number. */
export function amountOf(quantity: unknown): number {
  return quantity === undefined ? 0 : parseQuantity(String(quantity));
}

function fitContainer({ object }: Workload, container: Container, report: Report): void {
  const { requests = {}, limits = {}, claims } = container.resources ?? {};
  const [small, quota] = [report.editor(object, SMALL), report.editor(object, QUOTA)];
  for (const name of Object.keys({ ...requests, ...limits }).filter((each) => !Object.hasOwn(MOST_REQUESTED, each))) {
    delete requests[name];
    delete limits[name];
    small.note(`removed the resource ${name}`);
  }
  if (claims) small.note('removed resources.claims');
  if (!amountOf(limits.memory)) {
    const usual = stockImage(container.image)?.memoryLimit ?? DEFAULT_MEMORY.limit;
    const requested = requests.memory;
    if (!amountOf(requested)) quota.set(requests, 'memory', DEFAULT_MEMORY.request, 'requests.memory');
    quota.set(
      limits,
      'memory',
      requested && amountOf(requested) > amountOf(usual) ? requested : usual,
      'limits.memory',
    );
  }
  if (amountOf(limits.memory) > amountOf(LARGEST_MEMORY_LIMIT)) {
    small.set(limits, 'memory', LARGEST_MEMORY_LIMIT, 'limits.memory');
    report.warn(
      object,
      '',
      `Their memory limit is now ${LARGEST_MEMORY_LIMIT}. If a setting such as -Xms asks for more, lower it.`,
    );
  }
  for (const [name, most] of Object.entries(MOST_REQUESTED)) {
    // With no request, Kubernetes requests the whole limit.
    if (amountOf(requests[name] ?? limits[name]) > amountOf(most)) small.set(requests, name, most, `requests.${name}`);
  }
  if (requests.memory === undefined) quota.set(requests, 'memory', String(limits.memory), 'requests.memory');
  container.resources = { requests, limits };
}

export function fitResources(workload: Workload, report: Report): void {
  report.editor(workload.object, SMALL).remove(workload.pod, 'resources');
  for (const container of containersOf(workload.object)) fitContainer(workload, container, report);
}
