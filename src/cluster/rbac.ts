import type { AccessRequest, Cluster } from './cluster.ts';
import { kinds } from './kinds.ts';
import type { PolicyRule, Role, RoleBinding } from './objects.ts';

/** The groups that the API server adds to a user that is impersonated. */
export function groupsOf(user: string): string[] {
  const namespace = /^system:serviceaccount:([^:]+):[^:]+$/.exec(user)?.[1];
  const accountGroups = namespace ? ['system:serviceaccounts', `system:serviceaccounts:${namespace}`] : [];
  return [...accountGroups, 'system:authenticated'];
}

/** What the namespace's own Roles grant to a user. Asking the server for this would need impersonation. */
export async function grantedRules(cluster: Cluster, user: string): Promise<PolicyRule[]> {
  const [roles, bindings] = await Promise.all([
    cluster.list<Role>(kinds.roles),
    cluster.list<RoleBinding>(kinds.roleBindings),
  ]);
  return bindings
    .filter(
      ({ roleRef, subjects = [] }) =>
        roleRef.kind === 'Role' &&
        subjects.some(({ kind, name, namespace = cluster.namespace }) => {
          if (kind === 'Group') return groupsOf(user).includes(name);
          return user === (kind === 'User' ? name : `system:serviceaccount:${namespace}:${name}`);
        }),
    )
    .flatMap(({ roleRef }) => roles.find((role) => role.metadata.name === roleRef.name)?.rules ?? []);
}

export function rulesAllow(
  rules: PolicyRule[],
  { verb, group, resource, subresource, name = '' }: AccessRequest,
): boolean {
  const covers = (granted: string[] | undefined, wanted: string): boolean =>
    granted?.some((entry) => entry === '*' || entry === wanted) ?? false;
  return rules.some(
    (rule) =>
      covers(rule.verbs, verb) &&
      covers(rule.apiGroups, group) &&
      covers(rule.resources, subresource ? `${resource}/${subresource}` : resource) &&
      (!rule.resourceNames?.length || rule.resourceNames.includes(name)),
  );
}
