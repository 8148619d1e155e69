import type { Patch } from '../../cluster/cluster.ts';
import type { Container, CronJob, Deployment, KubeObject, Pod, PodSpec } from '../../cluster/objects.ts';
import { POLICY_WAIT } from '../exec/own-app.ts';
import { KubectlError } from '../output.ts';
import { referenceTo } from '../resource-names.ts';

export function podSpecOf(object: KubeObject): PodSpec {
  const spec =
    object.kind === 'Pod'
      ? (object as Pod).spec
      : ((object as CronJob).spec?.jobTemplate ?? (object as Deployment)).spec?.template?.spec;
  if (!spec) throw new KubectlError(`${referenceTo(object)} does not have a pod template`);
  return spec;
}

/** A patch that merges `change(container)` into each container whose name matches, where `*` matches any text. */
export function patchContainers(
  object: KubeObject,
  changes: { pattern: string; change: (container: Container) => object }[],
): Patch {
  const { containers, initContainers = [] } = podSpecOf(object);
  const missing = changes.find(({ pattern }) => ![...containers, ...initContainers].some((c) => matches(pattern, c)));
  if (missing) {
    const names = [...containers, ...initContainers].map(({ name }) => name).join(', ');
    throw new KubectlError(
      `unable to find container named "${missing.pattern}"`,
      `${referenceTo(object)} has: ${names}.`,
    );
  }
  const changed = (list: Container[]): object[] | undefined => {
    const patches = list.flatMap((container) => {
      const match = changes.findLast(({ pattern }) => matches(pattern, container));
      return match ? [{ name: container.name, ...match.change(container) }] : [];
    });
    return patches.length > 0 ? patches : undefined;
  };
  // Without the order, a merge may move the patched containers past the others.
  const order = (list: Container[]): object[] | undefined => changed(list) && list.map(({ name }) => ({ name }));
  return patchPodSpec(object, {
    containers: changed(containers),
    initContainers: changed(initContainers),
    '$setElementOrder/containers': order(containers),
    '$setElementOrder/initContainers': order(initContainers),
  });
}

export function matches(pattern: string, { name }: Container): boolean {
  // kubedrill adds this one to a team's pods. A command that is meant for all of the team's containers leaves it alone.
  if (name === POLICY_WAIT) return pattern === name;
  const [prefix = '', ...others] = pattern.split('*');
  return others.length === 0 ? name === pattern : name.startsWith(prefix) && name.endsWith(others.at(-1) ?? '');
}

export function patchPodSpec({ kind }: KubeObject, spec: object): Patch {
  const workload = kind === 'Pod' ? { spec } : { spec: { template: { spec } } };
  return { type: 'strategic', body: kind === 'CronJob' ? { spec: { jobTemplate: workload } } : workload };
}
