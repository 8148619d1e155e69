import type { Cluster } from '../../cluster/cluster.ts';
import { kinds } from '../../cluster/kinds.ts';
import type { Container, ResourceQuota, StatefulSet } from '../../cluster/objects.ts';
import { formatQuantity, parseQuantity } from '../../kubectl/quantity.ts';
import { podSpecOf } from '../../kubectl/write/pod-template.ts';
import type { Manifest } from '../manifests.ts';
import { KINDS_WITH_PODS } from './adapt.ts';

const GUARD_QUOTA = 'sandbox';

type QuotaUsage = [quotaKey: string, amount: number][];

function containerUsage({ resources: { requests = {}, limits = {} } = {} }: Container): QuotaUsage {
  return [
    ...Object.entries({ ...limits, ...requests }).flatMap(
      ([name, text]): QuotaUsage => [
        [name, parseQuantity(text)],
        [`requests.${name}`, parseQuantity(text)],
      ],
    ),
    ...Object.entries(limits).map(([name, text]): QuotaUsage[number] => [`limits.${name}`, parseQuantity(text)]),
  ];
}

function usageOf({ kind, object }: Manifest): QuotaUsage {
  const count: QuotaUsage = [
    [kind.plural, 1],
    [`count/${[kind.plural, kind.group].filter(Boolean).join('.')}`, 1],
  ];
  if (!KINDS_WITH_PODS.includes(kind)) return count;
  const { replicas = 1, volumeClaimTemplates = [] } = (object as Partial<StatefulSet>).spec ?? {};
  const ofOnePod: QuotaUsage = [
    ['pods', 1],
    ['count/pods', 1],
    ...podSpecOf(object).containers.flatMap(containerUsage),
    ...volumeClaimTemplates.flatMap(
      ({ spec }): QuotaUsage => [
        ['persistentvolumeclaims', 1],
        ['requests.storage', parseQuantity(spec?.resources?.requests?.storage ?? '0')],
      ],
    ),
  ];
  return [
    ...(kind === kinds.pods ? [] : count),
    ...ofOnePod.map(([key, one]): QuotaUsage[number] => [key, one * replicas]),
  ];
}

/** The sandbox's guard and the app's own quotas. Drills run into these on purpose. */
export function ownQuotas({ manifests }: { manifests: Manifest[] }): string[] {
  const quotas = manifests.filter(({ kind }) => kind === kinds.resourceQuotas);
  return [GUARD_QUOTA, ...quotas.map(({ object }) => object.metadata.name)];
}

export function podCount(manifests: Manifest[]): number {
  return total(manifests.flatMap(usageOf), 'pods');
}

function total(usage: QuotaUsage, key: string): number {
  return usage.reduce((sum, [each, amount]) => sum + (each === key ? amount : 0), 0);
}

/** Each of the platform's quotas that these objects would exceed, even in an empty namespace. */
export async function exceededQuotas(cluster: Cluster, manifests: Manifest[], own: string[]): Promise<string[]> {
  const usage = manifests.flatMap(usageOf);
  const quotas = await cluster.list<ResourceQuota>(kinds.resourceQuotas);
  return quotas
    .filter(({ metadata, spec }) => !own.includes(metadata.name) && !spec?.scopes && !spec?.scopeSelector)
    .flatMap(({ metadata, spec }) =>
      Object.entries(spec?.hard ?? {}).flatMap(([key, hard]) => {
        const needed = total(usage, key);
        if (needed <= parseQuantity(hard) + 1e-6) return [];
        const spelled = formatQuantity(needed, /memory|storage$/.test(key) ? 'binary' : 'decimal');
        return `it needs ${key}=${spelled}, and the quota ${metadata.name} allows ${hard}`;
      }),
    );
}
