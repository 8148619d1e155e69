import type { Deployment, KubeObject } from '../cluster/objects.ts';
import { labelMatcher } from '../cluster/selectors.ts';
import { podTemplateOf } from './workloads.ts';

/** Kubernetes gives this label to every pod of a Job. */
const JOB_LABEL = 'job-name';

function labelsOf(object: KubeObject): Record<string, string> {
  const ofJobs: Record<string, string> = object.kind.endsWith('Job') ? { [JOB_LABEL]: object.metadata.name } : {};
  return { ...podTemplateOf(object)?.metadata?.labels, ...ofJobs };
}

/** The shortest label selector that finds a workload's pods, and those of none of the other objects. */
export function podSelectorOf(workload: KubeObject, objects: KubeObject[]): string {
  const own = podTemplateOf(workload)?.metadata?.labels ?? {};
  const fixed = (workload as Deployment).spec?.selector?.matchLabels ?? {};
  // A label of the workload's own selector can never change, and one with the workload's name is easy to read.
  const rank = ([key, value]: [string, string]): number =>
    (key in fixed ? 0 : 2000) + (value === workload.metadata.name ? 0 : 1000) + key.length;
  const terms = Object.entries(own)
    .sort((a, b) => rank(a) - rank(b))
    .map(([key, value]) => `${key}=${value}`);
  const others = objects.filter((object) => object !== workload && podTemplateOf(object)).map(labelsOf);
  const alsoFound = (chosen: string[]): Record<string, string>[] => others.filter(labelMatcher(chosen.join()));
  const single = terms.find((term) => alsoFound([term]).length === 0);
  if (single) return single;

  // Another workload may have all of these labels and more, as a canary does.
  const theirs = new Set(alsoFound(terms).flatMap(Object.keys));
  const lacked = [...theirs].filter((key) => !(key in labelsOf(workload))).map((key) => `!${key}`);
  const chosen = terms.slice(0, 1);
  for (const term of [...terms.slice(1), ...lacked, ...(workload.kind === 'CronJob' ? [JOB_LABEL] : [])])
    if (alsoFound([...chosen, term]).length < alsoFound(chosen).length) chosen.push(term);
  return chosen.join();
}
