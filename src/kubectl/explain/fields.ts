import type { ApiSchemas, Schema } from '../../cluster/openapi.ts';

type Schemas = ApiSchemas['schemas'];

/** A schema and all that it wraps: the target of a reference, a list's items, a map's values. */
export function layersOf(schema: Schema, schemas: Schemas): Schema[] {
  const resolved = (schema.$ref && schemas[schema.$ref]) || schema;
  const inner = [...(resolved.allOf ?? []), resolved.items, valuesOf(resolved)];
  return [resolved, ...inner.flatMap((each) => (each ? layersOf(each, schemas) : []))];
}

function valuesOf({ additionalProperties }: Schema): Schema | undefined {
  return typeof additionalProperties === 'object' ? additionalProperties : undefined;
}

export interface Field {
  name: string;
  schema: Schema;
  isRequired: boolean;
  /** The schema that lists this field. */
  parent: Schema;
}

export function fieldsOf(schema: Schema, schemas: Schemas): Field[] {
  return layersOf(schema, schemas).flatMap((parent) =>
    Object.entries(parent.properties ?? {})
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([name, field]) => ({ name, schema: field, isRequired: !!parent.required?.includes(name), parent })),
  );
}

export function schemaAt(root: Schema, path: string[], schemas: Schemas): Schema | undefined {
  return path.reduce<Schema | undefined>(
    (schema, step) => schema && fieldsOf(schema, schemas).find(({ name }) => name === step)?.schema,
    root,
  );
}

/** Such as `string`, `[]Container` or `map[string]Quantity`. */
export function typeName(schema: Schema, schemas: Schemas): string {
  const { items, allOf, properties, $ref, type } = schema;
  const values = valuesOf(schema);
  if (items) return `[]${typeName(items, schemas)}`;
  if (values) return `map[string]${typeName(values, schemas)}`;
  if (allOf?.[0] && allOf.length === 1 && !properties) return typeName(allOf[0], schemas);
  const plain = $ref ? schemas[$ref]?.type : type;
  if (plain && plain !== 'object') return plain;
  return $ref?.split(/[./]/).at(-1) ?? 'Object';
}
