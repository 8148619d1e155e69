import type { KubeObject } from '../../../cluster/objects.ts';
import { isWorkload } from '../../workloads.ts';
import { type Workload, workloadsIn } from '../objects.ts';
import type { Report } from '../report.ts';

const LOST_ROLE = 'These had a Role. In a sandbox they cannot reach the Kubernetes API, and may fail if they need it.';
const LOST_OPERATOR = 'An operator made these, and it does not run in the sandbox. They may need it to start.';

function accountOf({ pod }: Workload): string {
  return pod.serviceAccountName ?? pod.serviceAccount ?? 'default';
}

/** Warns of workloads that probably call the API server. Leaves out Jobs that exist to do so, such as certificate hooks. */
export function withoutApiJobs(objects: KubeObject[], others: KubeObject[], report: Report): KubeObject[] {
  const subjects = others.filter(({ kind }) => kind.endsWith('RoleBinding')).flatMap((each) => Object(each).subjects);
  const bound = new Set(subjects.filter((each) => each?.kind === 'ServiceAccount').map(({ name }) => name));
  const workloads = workloadsIn(objects);
  const ofComponents = new Set(workloads.filter(({ object }) => isWorkload(object)).map(accountOf));
  const leftOut = new Set<KubeObject>();
  for (const workload of workloads) {
    const { object } = workload;
    if (object.metadata.ownerReferences?.length) report.warn(object, '', LOST_OPERATOR);
    if (!bound.has(accountOf(workload))) continue;
    if (ofComponents.has(accountOf(workload))) report.warn(object, '', LOST_ROLE);
    else leftOut.add(object);
  }
  for (const job of leftOut)
    report.leaveOut(job, 'These Jobs have a Role of their own, so they need the Kubernetes API.');
  return objects.filter((object) => !leftOut.has(object));
}
