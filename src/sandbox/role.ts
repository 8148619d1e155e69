import type { AccessRequest } from '../cluster/cluster.ts';
import type { PolicyRule, Role } from '../cluster/objects.ts';
import { readManifests } from './manifests.ts';

export const BOT_NAMESPACE = 'kubedrill';
export const BOT_USER = `system:serviceaccount:${BOT_NAMESPACE}:kubedrill`;

let shipped: PolicyRule[] | undefined;

/** The rules of the Role that `setup` gives the bot in each sandbox. */
export function shippedRules(): PolicyRule[] {
  shipped ??= readManifests('sandbox').flatMap(({ object }) => (object as Role).rules ?? []);
  return shipped;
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
