import { kinds } from '../../cluster/kinds.ts';
import type {
  LimitRange,
  Namespace,
  PodDisruptionBudget,
  PriorityClass,
  ResourceQuota,
  Role,
  RoleBinding,
  ServiceAccount,
} from '../../cluster/objects.ts';
import { allInOrder } from '../../common/all-in-order.ts';
import { RULE_HEADER, ruleRows } from '../print/rules.ts';
import { pairs, sortedEntries } from '../print/values.ts';
import {
  type Describer,
  field,
  indent,
  type Lines,
  labelsAndAnnotations,
  list,
  names,
  objectHeading,
  optional,
  ruledTable,
  section,
  selectorOrNone,
} from './layout.ts';

const LIMITS_HEADER = ['Type', 'Resource', 'Min', 'Max', 'Default Request', 'Default Limit', 'Max Limit/Request Ratio'];

export const describeServiceAccount: Describer<ServiceAccount> = (account) => [
  objectHeading(account),
  list('Image pull secrets', account.imagePullSecrets?.map(({ name = '' }) => name) ?? []),
];

export const describeRole: Describer<Role> = (role) => [
  field('Name', role.metadata.name),
  labelsAndAnnotations(role),
  section('PolicyRule', ruledTable(RULE_HEADER, ruleRows(role.rules ?? []))),
];

export const describeRoleBinding: Describer<RoleBinding> = (binding) => [
  field('Name', binding.metadata.name),
  labelsAndAnnotations(binding),
  section('Role', [field('Kind', binding.roleRef.kind), field('Name', binding.roleRef.name)]),
  section(
    'Subjects',
    ruledTable(
      ['Kind', 'Name', 'Namespace'],
      binding.subjects?.map(({ kind, name, namespace = '' }) => [kind, name, namespace]) ?? [],
    ),
  ),
];

export const describeBudget: Describer<PodDisruptionBudget> = (budget) => {
  const { spec = {}, status } = budget;
  return [
    names(budget),
    optional('Min available', spec.minAvailable),
    optional('Max unavailable', spec.maxUnavailable),
    field('Selector', spec.selector && selectorOrNone(spec.selector), '<unset>'),
    section(
      'Status',
      indent([
        field('Allowed disruptions', status?.disruptionsAllowed),
        field('Current', status?.currentHealthy),
        field('Desired', status?.desiredHealthy),
        field('Total', status?.expectedPods),
      ]),
    ),
  ];
};

export const describePriorityClass: Describer<PriorityClass> = (priority) => [
  names(priority),
  field('Value', priority.value),
  field('GlobalDefault', priority.globalDefault ?? false),
  field('PreemptionPolicy', priority.preemptionPolicy),
  field('Description', priority.description),
  field('Annotations', pairs(priority.metadata.annotations).join(','), '<none>'),
];

function quotaUsage({ spec, status }: ResourceQuota, rule: string): Lines {
  return [
    optional('Scopes', spec?.scopes?.toSorted().join(', ')),
    'Resource\tUsed\tHard',
    `--------\t${rule}\t${rule}`,
    sortedEntries(status?.hard).map(([resource, hard]) => `${resource}\t${status?.used?.[resource] ?? 0}\t${hard}`),
  ];
}

export const describeQuota: Describer<ResourceQuota> = (quota) => [names(quota), quotaUsage(quota, '----')];

function limitRows({ spec }: LimitRange): string[][] {
  return (spec?.limits ?? []).flatMap((limit) => {
    const columns = [limit.min, limit.max, limit.defaultRequest, limit.default, limit.maxLimitRequestRatio];
    const resources = new Set(columns.flatMap((amounts) => Object.keys(amounts ?? {})).sort());
    return [...resources].map((resource) => [
      limit.type,
      resource,
      ...columns.map((amounts) => amounts?.[resource] ?? '-'),
    ]);
  });
}

export const describeLimitRange: Describer<LimitRange> = (range) => [
  names(range),
  ruledTable(LIMITS_HEADER, limitRows(range)),
];

export const describeNamespace: Describer<Namespace> = async (namespace, cluster) => {
  const summary = [objectHeading(namespace), field('Status', namespace.status?.phase)];
  const [quotas, ranges] = await allInOrder([
    cluster.list<ResourceQuota>(kinds.resourceQuotas),
    cluster.list<LimitRange>(kinds.limitRanges),
  ]);
  return [
    summary,
    '',
    quotas.length > 0
      ? [
          'Resource Quotas',
          indent(quotas.map((quota) => [field('Name', quota.metadata.name), quotaUsage(quota, '---')])),
        ]
      : 'No resource quota.',
    '',
    ranges.length > 0
      ? ['Resource Limits', indent(ruledTable(LIMITS_HEADER, ranges.flatMap(limitRows)), ' ')]
      : 'No LimitRange resource.',
  ];
};
