import { checkName, collectionPath, objectPath, type QueryParameters, withQuery } from './api-path.ts';
import {
  type Cluster,
  FIELD_MANAGER,
  type ListOptions,
  type Patch,
  type RowChange,
  unlessMissing,
  type WriteOptions,
} from './cluster.ts';
import { streamExec } from './exec-stream.ts';
import { apiVersionOf, type Kind, kinds } from './kinds.ts';
import type { KubeObject, PolicyRule, Table } from './objects.ts';
import { type OpenApiDocument, openApiPath, readOpenApi } from './openapi.ts';
import { groupsOf } from './rbac.ts';
import { type ApiRequest, type ApiServer, send } from './transport.ts';
import { WatchCache } from './watch-cache.ts';

const TABLE = 'application/json;as=Table;g=meta.k8s.io;v=v1';
const AUTHORIZATION = '/apis/authorization.k8s.io/v1';

const patchTypes: Record<Patch['type'], string> = {
  strategic: 'application/strategic-merge-patch+json',
  merge: 'application/merge-patch+json',
  json: 'application/json-patch+json',
  apply: 'application/apply-patch+yaml',
};

export function liveCluster(server: ApiServer, namespace: string): Cluster {
  const json = async <T>(request: ApiRequest): Promise<T> => JSON.parse((await send(server, request)).text);
  const podPath = (pod: string, subresource: string): string =>
    `${objectPath(namespace, kinds.pods, pod)}/${subresource}`;
  const review = async <Status>(path: string, spec: object): Promise<Status> =>
    (await json<{ status: Status }>({ method: 'POST', path: `${AUTHORIZATION}/${path}`, body: { spec } })).status;
  const watchCaches = new Map<Kind, WatchCache>();
  // A write clears the kind's watch cache, because the watch may report the write only later.
  const write = async (kind: Kind, request: ApiRequest): Promise<string> =>
    (await send(server, request).finally(() => watchCaches.get(kind)?.forget())).text;

  return {
    namespace,
    source: 'live',
    now: Date.now,
    get: async (kind, name) => normalize(kind, await json({ path: objectPath(namespace, kind, name) })),
    async list<T extends KubeObject>(kind: Kind, selectors = {}, { managedFields }: ListOptions = {}) {
      const { items } = await json<{ items: T[] }>({ path: withQuery(collectionPath(namespace, kind), selectors) });
      return items.map((item) => ({ ...normalize<T>(kind, item), ...(managedFields && { metadata: item.metadata }) }));
    },
    async cached(kind) {
      const watchCache =
        watchCaches.get(kind) ??
        new WatchCache(server, collectionPath(namespace, kind), (each) => normalize(kind, each));
      watchCaches.set(kind, watchCache);
      return watchCache.objects();
    },
    async table(kind, { name, cellsOnly, ...selectors } = {}) {
      const path = name === undefined ? collectionPath(namespace, kind) : objectPath(namespace, kind, name);
      const query = { ...selectors, includeObject: cellsOnly ? 'None' : 'Object' };
      const { text, warnings } = await send(server, { path: withQuery(path, query), accept: TABLE });
      const table: Table & { metadata: { resourceVersion?: string } } = JSON.parse(text);
      return {
        columnDefinitions: (table.columnDefinitions ?? []).map(({ name, type, format, priority }) => ({
          name,
          type,
          format,
          priority,
        })),
        rows: rowsOf(kind, cellsOnly ? withNames(table, kind.namespaced ? namespace : undefined) : table),
        resourceVersion: table.metadata.resourceVersion,
        warnings,
      };
    },
    async watch(kind, { seconds, ...query }) {
      const path = withQuery(collectionPath(namespace, kind), { ...query, watch: true, includeObject: 'Object' });
      const { text } = await send(server, { path, accept: TABLE, streamSeconds: seconds });
      const wholeLines = text.split('\n').slice(0, -1);
      return wholeLines.flatMap((line) => {
        const { type, object }: { type: RowChange['type']; object: Table } = JSON.parse(line);
        return rowsOf(kind, object).map((row) => ({ type, row }));
      });
    },
    async logs(pod, { followSeconds, ...options } = {}) {
      const path = withQuery(podPath(pod, 'log'), { ...options, follow: followSeconds !== undefined });
      return (await send(server, { path, streamSeconds: followSeconds })).text;
    },
    async exec(pod, container, command) {
      const query = { container: checkName(container), command, stdout: true, stderr: true };
      return streamExec(server, withQuery(podPath(pod, 'exec'), query));
    },
    async create(kind, body, options) {
      const path = withQuery(collectionPath(namespace, kind), writeQuery(options));
      return normalize(kind, JSON.parse(await write(kind, { method: 'POST', path, body })));
    },
    async patch(kind, name, { type, body }, options) {
      const path = withQuery(objectPath(namespace, kind, name), { ...writeQuery(options), force: type === 'apply' });
      return normalize(
        kind,
        JSON.parse(await write(kind, { method: 'PATCH', path, contentType: patchTypes[type], body })),
      );
    },
    async delete(kind, name, { dryRun, gracePeriodSeconds } = {}) {
      const body = { propagationPolicy: 'Background', gracePeriodSeconds, dryRun: dryRun ? ['All'] : undefined };
      await write(kind, { method: 'DELETE', path: objectPath(namespace, kind, name), body });
    },
    async deleteAll(kind) {
      if (!kind.namespaced) throw new Error(`${kind.plural} are not in a namespace, so they are never deleted in bulk`);
      const body = { propagationPolicy: 'Background' };
      await write(kind, { method: 'DELETE', path: collectionPath(namespace, kind), body });
    },
    async evict(pod) {
      const body = { apiVersion: 'policy/v1', kind: 'Eviction', metadata: { name: pod } };
      await write(kinds.pods, { method: 'POST', path: podPath(pod, 'eviction'), body });
    },
    async addEphemeralContainer(pod, container) {
      const path = withQuery(podPath(pod, 'ephemeralcontainers'), writeQuery());
      const body = { spec: { ephemeralContainers: [container] } };
      await write(kinds.pods, { method: 'PATCH', path, contentType: patchTypes.strategic, body });
    },
    async allows(action, user) {
      const resourceAttributes = { ...action, namespace };
      const { allowed } = await (user === undefined
        ? review<{ allowed: boolean }>('selfsubjectaccessreviews', { resourceAttributes })
        : review<{ allowed: boolean }>(`namespaces/${namespace}/localsubjectaccessreviews`, {
            resourceAttributes,
            user,
            groups: groupsOf(user),
          }));
      return allowed;
    },
    async ownRules() {
      type Rules = Record<'resourceRules' | 'nonResourceRules', PolicyRule[] | null>;
      const { resourceRules, nonResourceRules } = await review<Rules>('selfsubjectrulesreviews', { namespace });
      return [...(resourceRules ?? []), ...(nonResourceRules ?? [])];
    },
    version: async () => (await json<{ gitVersion: string }>({ path: '/version' })).gitVersion,
    async openApi(apiVersion) {
      const path = openApiPath(apiVersion);
      const document = path && (await unlessMissing(json<OpenApiDocument>({ path })));
      return document ? readOpenApi(document) : undefined;
    },
  };
}

function writeQuery({ dryRun }: WriteOptions = {}): QueryParameters {
  return { fieldManager: FIELD_MANAGER, fieldValidation: 'Strict', dryRun: dryRun && 'All' };
}

function withNames(table: Table, namespace: string | undefined): Table {
  const column = (table.columnDefinitions ?? []).findIndex(({ name }) => name === 'Name');
  const rows = (table.rows ?? []).map(({ cells }) => {
    return { cells, object: { metadata: { name: String(cells[column]), namespace } } as KubeObject };
  });
  return { ...table, rows };
}

function rowsOf(kind: Kind, table: Table): Table['rows'] {
  return (table.rows ?? []).map(({ cells, object }) => ({ cells, object: normalize(kind, object) }));
}

function normalize<T extends KubeObject>(kind: Kind, object: KubeObject): T {
  const { managedFields: _, ...metadata } = object.metadata;
  return { ...object, apiVersion: apiVersionOf(kind), kind: kind.kind, metadata } as T;
}
