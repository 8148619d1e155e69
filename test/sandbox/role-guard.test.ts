import { expect, test } from 'vitest';
import { ApiError } from '../../src/cluster/cluster.ts';
import { kinds } from '../../src/cluster/kinds.ts';
import { BOT_USER } from '../../src/sandbox/role.ts';
import { withinRole } from '../../src/sandbox/role-guard.ts';
import { NAMESPACE } from '../support/memory-cluster.ts';
import { shopCluster } from '../support/shop-objects.ts';

const NOTHING = { type: 'merge', body: {} };
const FORBIDDEN = { status: 403, reason: 'Forbidden' };

/** The context may do anything. The server grants the bot what `botAlsoMay` says, besides its Role. */
function asAdmin(botAlsoMay = () => false) {
  const cluster = shopCluster([], { allows: async (action, user) => user !== BOT_USER || botAlsoMay(action) });
  return { cluster, guarded: withinRole(cluster) };
}

test.each([
  ['get', kinds.namespaces, 'kube-system'],
  ['list', kinds.nodes],
  ['table', kinds.persistentVolumes],
  ['watch', kinds.clusterRoles, {}],
  ['create', kinds.daemonSets, { metadata: { name: 'a' } }],
  ['patch', kinds.namespaces, NAMESPACE, NOTHING],
  ['patch', kinds.roles, 'kubedrill', NOTHING],
  ['patch', kinds.networkPolicies, 'default-deny', NOTHING],
  ['delete', kinds.leases, 'kubedrill-claim'],
  ['deleteAll', kinds.pods],
])("%#: an admin's context may not %s outside the bot's Role", async (method, ...request) => {
  const { cluster, guarded } = asAdmin();
  await expect(guarded[method](...request)).rejects.toMatchObject(FORBIDDEN);
  expect(cluster.writes).toEqual([]);
});

test('what the Role grants goes through, and so does what an admin granted besides', async () => {
  const { cluster, guarded } = asAdmin(({ resource }) => resource === 'nodes');
  await guarded.patch(kinds.networkPolicies, 'allow-db', NOTHING);
  await guarded.patch(kinds.roles, 'worker', NOTHING);
  await guarded.delete(kinds.pods, 'db-0');
  expect(cluster.writes).toEqual(['patch NetworkPolicy/allow-db', 'patch Role/worker', 'delete Pod/db-0']);
  expect(await guarded.list(kinds.nodes)).toEqual([]);
});

test("a server that will not say what the bot may do means no, in the server's words", async () => {
  const { guarded } = asAdmin(() => Promise.reject(new ApiError(403, 'Forbidden', 'no reviews')));
  await expect(guarded.list(kinds.nodes)).rejects.toThrow(
    `nodes is forbidden: User "${BOT_USER}" cannot list resource "nodes" in API group "" at the cluster scope`,
  );
});

test("can-i answers for the bot, not for the admin's context", async () => {
  const { guarded } = asAdmin();
  const mayDelete = (resource) => guarded.allows({ verb: 'delete', group: '', resource });
  expect([await mayDelete('pods'), await mayDelete('namespaces')]).toEqual([true, false]);
});

test.each([
  [{ rules: [{ apiGroups: [''], resources: ['pods'], verbs: ['*'] }] }, kinds.roles],
  [{ rules: [{ apiGroups: [''], resources: ['pods', 'serviceaccounts/token'], verbs: ['create'] }] }, kinds.roles],
  [{ rules: [{ apiGroups: ['networking.k8s.io'], resources: ['networkpolicies'], verbs: ['delete'] }] }, kinds.roles],
  [{ roleRef: { kind: 'ClusterRole', name: 'admin' } }, kinds.roleBindings],
  [{ roleRef: { kind: 'Role', name: 'owner' } }, kinds.roleBindings],
])('no right that the bot lacks is handed out: %j', async (body, kind) => {
  const { cluster, guarded } = asAdmin();
  const rules = [{ apiGroups: ['*'], resources: ['*'], verbs: ['*'] }];
  cluster.put({ kind: 'Role', metadata: { name: 'owner' }, rules });
  await expect(guarded.patch(kind, 'worker', { type: 'merge', body })).rejects.toThrow('not currently held');
  expect(cluster.writes).toEqual([]);
});
