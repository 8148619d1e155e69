// Copies the schemas that `explain` prints on recordings from a cluster: npm run record:openapi -- CONTEXT
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { brotliCompressSync } from 'node:zlib';
import { kinds } from '../src/cluster/kinds.ts';
import { readOpenApi, type Schema, SHARED_SCHEMAS_FILE, type SharedSchemas } from '../src/cluster/openapi.ts';
import { packagePath } from '../src/common/paths.ts';

const [context] = process.argv.slice(2);
if (!context) throw new Error('Name a kubeconfig context: npm run record:openapi -- test');

function get<T>(path: string): T {
  const words = ['--context', String(context), 'get', '--raw', path];
  return JSON.parse(execFileSync('kubectl', words, { encoding: 'utf8', maxBuffer: 2 ** 26 }));
}

const { gitVersion } = get<{ gitVersion: string }>('/version');
const shared: SharedSchemas = { serverVersion: gitVersion, resources: {}, schemas: {} };

/** Keeps what `explain` prints of a schema, and copies each schema that it refers to. */
function keep(schema: Schema, all: Record<string, Schema>): Schema {
  const { $ref, type, description, required, properties, items, additionalProperties: values, allOf } = schema;
  if ($ref && !shared.schemas[$ref]) {
    // Marked first, because a schema may refer to itself.
    shared.schemas[$ref] = {};
    shared.schemas[$ref] = keep(all[$ref] ?? {}, all);
  }
  return {
    ...{ $ref, type, description, required, enum: schema.enum },
    properties:
      properties && Object.fromEntries(Object.entries(properties).map(([name, each]) => [name, keep(each, all)])),
    items: items && keep(items, all),
    additionalProperties: typeof values === 'object' ? keep(values, all) : undefined,
    allOf: allOf?.map((each) => keep(each, all)),
  };
}

const plurals = Object.values(kinds).map(({ plural }) => plural);
for (const path of Object.keys(get<{ paths: object }>('/openapi/v3').paths).sort()) {
  const apiVersion = /^(?:api|apis(?=\/.+\/))\/(.+)$/.exec(path)?.[1];
  if (!apiVersion) continue;
  const { resources, schemas } = readOpenApi(get(`/openapi/v3/${path}`));
  const known = Object.entries(resources).filter(([plural]) => plurals.includes(plural));
  shared.resources[apiVersion] = Object.fromEntries(known);
  for (const [, { $ref }] of known) keep({ $ref }, schemas);
}
writeFileSync(packagePath(SHARED_SCHEMAS_FILE), brotliCompressSync(JSON.stringify(shared)));
