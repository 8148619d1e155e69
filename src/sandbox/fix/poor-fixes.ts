import { WORKLOAD_KINDS } from '../../app/app.ts';
import { type Cluster, unlessMissing } from '../../cluster/cluster.ts';
import { kinds } from '../../cluster/kinds.ts';
import type { ConfigMap, CronJob, EnvVar, KubeObject } from '../../cluster/objects.ts';
import { podSpecOf } from '../../kubectl/write/pod-template.ts';
import type { Installation } from '../installation.ts';

/** A variable's value, which is empty if it is not set. Undefined when it comes from anything but a ConfigMap. */
async function settingOf(cluster: Cluster, variable: EnvVar | undefined): Promise<string | undefined> {
  if (!variable?.valueFrom) return variable?.value ?? '';
  const { name, key = '' } = variable.valueFrom.configMapKeyRef ?? {};
  if (!name) return undefined;
  return (await unlessMissing(cluster.get<ConfigMap>(kinds.configMaps, name)))?.data?.[key] ?? '';
}

async function wrongSettings(
  cluster: Cluster,
  { app }: Installation,
  wanted: KubeObject,
  actual: KubeObject,
): Promise<string[]> {
  const problems: string[] = [];
  for (const { name: container, env = [] } of podSpecOf(actual).containers) {
    const own = podSpecOf(wanted).containers.find(({ name }) => name === container)?.env ?? [];
    for (const [setting, pattern] of Object.entries(app.fixes.correct)) {
      const isIt = ({ name }: EnvVar): boolean => name === setting;
      const value = [...env, ...own].some(isIt) ? await settingOf(cluster, env.findLast(isIt)) : undefined;
      if (value === undefined || new RegExp(`^(${pattern})$`).test(value)) continue;
      const state = value === '' ? `no ${setting}` : `${setting}=${value}`;
      problems.push(`${actual.metadata.name} has ${state}, which is not right for ${app.title}`);
    }
  }
  return problems;
}

/** What is wrong though customers are served: a setting that is valid but not the right one, or a CronJob that is off. */
export async function poorFixes(cluster: Cluster, installation: Installation): Promise<string[]> {
  const workloads = await Promise.all(WORKLOAD_KINDS.map((kind) => cluster.list<CronJob>(kind)));
  const problems = workloads.flat().map(async (actual) => {
    const { name } = actual.metadata;
    const wanted = installation.manifests.find(
      ({ object }) => object.kind === actual.kind && object.metadata.name === name,
    );
    if (!wanted) return [];
    const isSuspended = actual.spec?.suspend && !(wanted.object as CronJob).spec?.suspend;
    const settings = await wrongSettings(cluster, installation, wanted.object, actual);
    return isSuspended ? [`${name} is suspended`, ...settings] : settings;
  });
  return (await Promise.all(problems)).flat();
}
