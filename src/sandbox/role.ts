import type { App } from '../app/app.ts';
import { EGRESS_PROBE } from '../app/reserved.ts';
import type { AccessRequest } from '../cluster/cluster.ts';
import { kindOf, kinds } from '../cluster/kinds.ts';
import type { PolicyRule, Role } from '../cluster/objects.ts';
import { readManifests } from './manifests.ts';

export const BOT_NAMESPACE = 'kubedrill';
export const BOT_USER = `system:serviceaccount:${BOT_NAMESPACE}:kubedrill`;

let shipped: PolicyRule[] | undefined;

function namesIn({ objects }: App, { resources = [] }: PolicyRule): string[] {
  const own = objects.filter((object) => resources.includes(kindOf(object)?.plural ?? ''));
  const probe = resources.includes(kinds.networkPolicies.plural) ? [EGRESS_PROBE] : [];
  return [...own.map(({ metadata }) => metadata.name), ...probe];
}

/** The rules of the Role that `setup` gives the bot in a sandbox. Where one lists names, they are this app's. */
export function roleRules(app?: App): PolicyRule[] {
  shipped ??= readManifests('sandbox').flatMap(({ object }) => (object as Role).rules ?? []);
  if (!app || app.isBuiltIn) return shipped;
  return shipped.flatMap((rule) => {
    if (!rule.resourceNames) return rule;
    const resourceNames = namesIn(app, rule);
    // A rule with no names would allow every name.
    return resourceNames.length > 0 ? { ...rule, resourceNames } : [];
  });
}

/** Everything that a rule allows, one action at a time. */
export function actionsOf({ apiGroups = [], resources = [], resourceNames, verbs }: PolicyRule): AccessRequest[] {
  const names = resourceNames?.length ? resourceNames : [undefined];
  return apiGroups.flatMap((group) =>
    resources.flatMap((path) => {
      const [resource = '', subresource] = path.split('/');
      return verbs.flatMap((verb) => names.map((name) => ({ verb, group, resource, subresource, name })));
    }),
  );
}
