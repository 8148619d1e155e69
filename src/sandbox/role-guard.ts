import type { App } from '../app/app.ts';
import {
  type AccessRequest,
  ApiError,
  type Cluster,
  hasStatus,
  type Patch,
  type WriteOptions,
} from '../cluster/cluster.ts';
import { type Kind, kinds } from '../cluster/kinds.ts';
import type { KubeObject, PolicyRule, Role, RoleBinding } from '../cluster/objects.ts';
import { grantedRules, rulesAllow } from '../cluster/rbac.ts';
import { actionsOf, BOT_USER, roleRules } from './role.ts';

type ClusterWithRole = Cluster & { roleRules: PolicyRule[] };

function actionOn(kind: Kind, verb: string, name?: string, subresource?: string): AccessRequest {
  return { verb, group: kind.group, resource: kind.plural, subresource, name };
}

/** In the API server's words, so that a player sees what kubectl would print with the bot's rights. */
function forbidden(kind: Kind, name: string | undefined, reason: string): ApiError {
  const subject = [kind.plural, kind.group].filter(Boolean).join('.') + (name ? ` "${name}"` : '');
  return new ApiError(403, 'Forbidden', `${subject} is forbidden: ${reason}`);
}

/** Whether the bot's service account may do this, whoever the context is. */
async function botMay(cluster: ClusterWithRole, action: AccessRequest): Promise<boolean> {
  // In a Role, a right to namespaces reaches only the Role's own.
  if (action.resource === kinds.namespaces.plural && action.name && action.name !== cluster.namespace) return false;
  if (rulesAllow(cluster.roleRules, action)) return true;
  // An admin may have granted more, such as the right to nodes.
  return cluster.allows(action, BOT_USER).catch((error: unknown) => {
    if (hasStatus(error, 403)) return false;
    throw error;
  });
}

async function botHolds(cluster: ClusterWithRole, rules: PolicyRule[]): Promise<boolean> {
  for (const action of rules.flatMap(actionsOf)) if (!(await botMay(cluster, action))) return false;
  return true;
}

/** As RBAC does, refuses a Role or a binding that would hand out a right that the bot lacks. */
async function refuseEscalation(cluster: ClusterWithRole, kind: Kind, object: KubeObject): Promise<void> {
  const { roleRef } = object as RoleBinding;
  const role = roleRef?.kind === 'Role' ? await cluster.get<Role>(kinds.roles, roleRef.name) : (object as Role);
  if (roleRef?.kind !== 'ClusterRole' && (await botHolds(cluster, role.rules ?? []))) return;
  const reason = `user "${BOT_USER}" is attempting to grant RBAC permissions not currently held`;
  throw forbidden(kind, object.metadata.name, reason);
}

/** The bot's rules: those that the sandbox grants it, and those of the context that it has as well. */
async function botRules(cluster: ClusterWithRole): Promise<PolicyRule[]> {
  const own = await cluster.ownRules();
  const held: PolicyRule[] = [];
  for (const rule of own)
    if (!rule.nonResourceURLs?.includes('*') && (await botHolds(cluster, [rule]))) held.push(rule);
  const granted = await grantedRules(cluster, BOT_USER);
  return [...held, ...granted.filter((rule) => !actionsOf(rule).every((action) => rulesAllow(held, action)))];
}

/**
 * Holds drills and players to the bot's rights, even where the context is a cluster admin's.
 * Every method is listed, so that a new one cannot pass unchecked.
 */
export function withinRole(unchecked: Cluster, app?: App): Cluster {
  const cluster = { ...unchecked, roleRules: roleRules(app) };

  async function check(kind: Kind, verb: string, name?: string, subresource?: string): Promise<void> {
    if (await botMay(cluster, actionOn(kind, verb, name, subresource))) return;
    const resource = [kind.plural, subresource].filter(Boolean).join('/');
    const namespace = kind.namespaced ? cluster.namespace : kind === kinds.namespaces && name;
    const scope = namespace ? `in the namespace "${namespace}"` : 'at the cluster scope';
    const reason = `User "${BOT_USER}" cannot ${verb} resource "${resource}" in API group "${kind.group}" ${scope}`;
    throw forbidden(kind, name, reason);
  }

  async function write<T extends KubeObject>(
    kind: Kind,
    send: (options?: WriteOptions) => Promise<T>,
    options?: WriteOptions,
  ): Promise<T> {
    if (kind.group === kinds.roles.group) await refuseEscalation(cluster, kind, await send({ dryRun: true }));
    return send(options);
  }

  return {
    namespace: cluster.namespace,
    source: cluster.source,
    now: cluster.now,
    version: cluster.version,
    openApi: cluster.openApi,
    ownRules: () => botRules(cluster),
    allows: (action, user) => (user === undefined ? botMay(cluster, action) : cluster.allows(action, user)),
    async get<T extends KubeObject>(...request: Parameters<Cluster['get']>) {
      await check(request[0], 'get', request[1]);
      return cluster.get<T>(...request);
    },
    async list<T extends KubeObject>(...request: Parameters<Cluster['list']>) {
      await check(request[0], 'list');
      return cluster.list<T>(...request);
    },
    async cached(kind) {
      return (await botMay(cluster, actionOn(kind, 'watch'))) ? cluster.cached(kind) : undefined;
    },
    async table(kind, query) {
      await check(kind, query?.name === undefined ? 'list' : 'get', query?.name);
      return cluster.table(kind, query);
    },
    async watch(kind, query) {
      await check(kind, 'watch');
      return cluster.watch(kind, query);
    },
    async logs(pod, options) {
      await check(kinds.pods, 'get', pod, 'log');
      return cluster.logs(pod, options);
    },
    async exec(pod, container, command) {
      await check(kinds.pods, 'create', pod, 'exec');
      return cluster.exec(pod, container, command);
    },
    async create<T extends KubeObject>(kind: Kind, object: KubeObject, options?: WriteOptions) {
      await check(kind, 'create');
      return write(kind, (each) => cluster.create<T>(kind, object, each), options);
    },
    async patch<T extends KubeObject>(kind: Kind, name: string, patch: Patch, options?: WriteOptions) {
      await check(kind, 'patch', name);
      return write(kind, (each) => cluster.patch<T>(kind, name, patch, each), options);
    },
    async delete(kind, name, options) {
      await check(kind, 'delete', name);
      return cluster.delete(kind, name, options);
    },
    async deleteAll(kind) {
      await check(kind, 'deletecollection');
      return cluster.deleteAll(kind);
    },
    async evict(pod) {
      await check(kinds.pods, 'create', pod, 'eviction');
      return cluster.evict(pod);
    },
    async addEphemeralContainer(pod, container) {
      await check(kinds.pods, 'patch', pod, 'ephemeralcontainers');
      return cluster.addEphemeralContainer(pod, container);
    },
  };
}
