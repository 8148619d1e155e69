import { readFile } from 'node:fs/promises';
import { brotliDecompressSync } from 'node:zlib';
import { KubedrillError, messageOf } from '../common/errors.ts';
import { packagePath } from '../common/paths.ts';

/** The parts of an OpenAPI v3 schema that `explain` prints. */
export interface Schema {
  $ref?: string;
  type?: string;
  description?: string;
  required?: string[];
  enum?: unknown[];
  properties?: Record<string, Schema>;
  items?: Schema;
  additionalProperties?: Schema | boolean;
  allOf?: Schema[];
}

/** What a server publishes about one API version. */
export interface ApiSchemas {
  /** The kind and the reference to its schema, by the resource's plural name. */
  resources: Record<string, { kind: string; $ref: string }>;
  /** By their references. */
  schemas: Record<string, Schema>;
  /** Set if they do not come from the cluster itself: the version of the server that they came from. */
  copiedFrom?: string;
}

/** The one copy of the schemas that all recordings share. */
export interface SharedSchemas {
  serverVersion: string;
  resources: Record<string, ApiSchemas['resources']>;
  schemas: ApiSchemas['schemas'];
}

export const SHARED_SCHEMAS_FILE = 'drills/openapi/schemas.json.br';

const GVK = 'x-kubernetes-group-version-kind';
type GroupVersionKind = Record<'group' | 'version' | 'kind', string>;

export interface OpenApiDocument {
  paths?: Record<string, Record<string, { [GVK]?: GroupVersionKind }>>;
  components?: { schemas?: Record<string, Schema & { [GVK]?: GroupVersionKind[] }> };
}

/** Undefined for text that is not an API version, so that none can change the request's path. */
export function openApiPath(apiVersion: string): string | undefined {
  if (!/^([a-z0-9][a-z0-9.-]*\/)?[a-z0-9]+$/.test(apiVersion)) return undefined;
  return `/openapi/v3/${apiVersion.includes('/') ? 'apis' : 'api'}/${apiVersion}`;
}

export function readOpenApi({ paths = {}, components }: OpenApiDocument): ApiSchemas {
  const schemas = Object.entries(components?.schemas ?? {}).map(
    ([name, schema]) => [`#/components/schemas/${name}`, schema] as const,
  );
  const resources: ApiSchemas['resources'] = {};
  for (const [path, { get, post }] of Object.entries(paths)) {
    const plural = /^\/(?:api|apis\/[^/]+)\/[^/]+\/(?:namespaces\/\{namespace\}\/)?(\w+)$/.exec(path)?.[1];
    const wanted = (get ?? post)?.[GVK];
    if (!plural || !wanted) continue;
    const isWanted = ({ group, version, kind }: GroupVersionKind): boolean =>
      group === wanted.group && version === wanted.version && kind === wanted.kind;
    const $ref = schemas.find(([, schema]) => schema[GVK]?.some(isWanted))?.[0];
    if ($ref) resources[plural] = { kind: wanted.kind, $ref };
  }
  return { resources, schemas: Object.fromEntries(schemas) };
}

/** Reads the file at each call. That takes a few milliseconds, and no memory stays in use. */
export async function sharedSchemas(apiVersion: string): Promise<ApiSchemas | undefined> {
  const file = packagePath(SHARED_SCHEMAS_FILE);
  try {
    const shared: SharedSchemas = JSON.parse(brotliDecompressSync(await readFile(file)).toString());
    const resources = new Map(Object.entries(shared.resources)).get(apiVersion);
    return resources && { resources, schemas: shared.schemas, copiedFrom: shared.serverVersion };
  } catch (error) {
    throw new KubedrillError(
      'not-recorded',
      `${file} is missing or damaged (${messageOf(error)}). Install kubedrill again.`,
    );
  }
}
