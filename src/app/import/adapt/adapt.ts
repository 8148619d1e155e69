import type { ConfigMap, KubeObject, Service } from '../../../cluster/objects.ts';
import { KubedrillError } from '../../../common/errors.ts';
import { isWorkload } from '../../workloads.ts';
import { IMPORT_LESS, LIMITS } from '../limits.ts';
import { ofKind, selects, type Workload, workloadsIn } from '../objects.ts';
import type { Input } from '../read/input.ts';
import { FOR_DRILLS } from '../reasons.ts';
import type { Report } from '../report.ts';
import { removeHelpers } from './helper-containers.ts';
import { isolate, isolateAccount } from './isolation.ts';
import { cleanMetadata } from './metadata.ts';
import { addMissing, withoutUnusedClaims } from './references.ts';
import { fitResources } from './resources.ts';
import { withoutApiJobs } from './rights.ts';
import { fitBudget, fitScale } from './scale.ts';
import { restrict } from './security.ts';
import { fitService, leadsToPods } from './services.ts';
import { fitClaim, fitVolumes } from './volumes.ts';
import { convertKinds, labelPods } from './workload-kinds.ts';
import { addWritableFolders } from './writable-folders.ts';

const FIT_BY_KIND: Record<string, (object: KubeObject, report: Report) => void> = {
  Service: fitService,
  ServiceAccount: isolateAccount,
  PodDisruptionBudget: fitBudget,
  PersistentVolumeClaim: (claim, report) => fitClaim(claim as object, claim, report),
};

function checkCount(workloads: Workload[], report: Report): void {
  if (workloads.length > LIMITS.workloads) {
    throw new KubedrillError('usage', `The input has more than ${LIMITS.workloads} workloads. ${IMPORT_LESS}`);
  }
  if (workloads.some(({ object }) => isWorkload(object))) return;
  const reasons = [...report.leftOut].map(
    ([reason, byWhat]) => `\nLeft out ${[...(byWhat.get('') ?? [])].slice(0, 3).join(', ')}: ${reason}`,
  );
  throw new KubedrillError('usage', `The input has no Deployment, StatefulSet or CronJob to run.${reasons.join('')}`);
}

/** Picks the workloads, and the Services that lead to them. */
export function pickApp({ objects: given, others }: Input, report: Report): KubeObject[] {
  const objects = withoutApiJobs(convertKinds(given, report), others, report);
  const workloads = workloadsIn(objects);
  checkCount(workloads, report);
  return objects.filter((object) => object.kind !== 'Service' || leadsToPods(object, workloads, report));
}

/** Changes the objects in place so that they run in a sandbox. Returns them, with what they need and lack. */
export function adapt({ objects, others }: Input, report: Report): KubeObject[] {
  const workloads = workloadsIn(objects);
  const services = ofKind<Service>(objects, 'Service');
  for (const object of objects) cleanMetadata(object, report);
  labelPods(workloads, report);
  for (const workload of workloads) {
    removeHelpers(workload, report);
    isolate(workload, report);
    fitVolumes(workload, report);
    fitScale(workload, others, report);
    fitResources(workload, report);
    restrict(
      workload,
      services.filter((service) => selects(service, workload)),
      report,
    );
    addWritableFolders(workload, report);
  }
  const complete = addMissing(withoutUnusedClaims(objects, workloads, report), workloads, report);
  for (const object of complete) {
    FIT_BY_KIND[object.kind]?.(object, report);
    report.editor(object, FOR_DRILLS).remove(object as ConfigMap, 'immutable');
  }
  return complete;
}
