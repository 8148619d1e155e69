import { apiVersionOf, kindOf } from '../../../cluster/kinds.ts';
import { type ApiSchemas, type Schema, sharedSchemas } from '../../../cluster/openapi.ts';
import { didYouMean } from '../../../common/did-you-mean.ts';
import { isQuantity } from '../../../kubectl/quantity.ts';
import { LIMITS } from '../limits.ts';
import { isMapping } from '../objects.ts';
import { nameOf, type Report } from '../report.ts';
import { type Manifest, mistakeIn } from './manifests.ts';

type Holder = Record<string | number, unknown>;

const TYPES: Record<string, [test: (value: unknown) => boolean, demand: string]> = {
  object: [isMapping, 'must be a mapping'],
  array: [Array.isArray, 'must be a list'],
  string: [(value) => typeof value === 'string', 'must be text. Put a number, true, false, yes or no in quotes'],
  integer: [Number.isSafeInteger, 'must be a whole number, with no quotes'],
  boolean: [(value) => typeof value === 'boolean', 'must be true or false, with no quotes'],
  Quantity: [
    (value) => typeof value !== 'object' && String(value).length < 64 && isQuantity(String(value)),
    'must be a quantity, such as 250m or 128Mi',
  ],
  IntOrString: [(value) => typeof value === 'string' || Number.isSafeInteger(value), 'must be a whole number or text'],
};

/** The schema calls them required, but the API server takes an object without them. */
const DEFAULTED = ['serviceName'];
const KEY = /^[\w./-]{1,320}$/;
const BAD_KEY = 'has a key with characters other than letters, digits, "-", "_" and "."';
const UNKNOWN_FIELD = 'Kubernetes does not know these fields, so they were removed.';

/** Checks one object against Kubernetes' own schema. No message quotes a value. */
function check(manifest: Manifest, { schemas }: ApiSchemas, root: Schema, report: Report): void {
  const refuse = (path: string, demand: string, holder: object, field?: string | number): Error =>
    mistakeIn(manifest, `${nameOf(manifest.object)}: ${path} ${demand}.`, holder, field);

  function checkValue(holder: Holder, field: string | number, given: Schema, path: string): void {
    const reference = given.$ref ?? given.allOf?.[0]?.$ref;
    const schema = (reference && schemas[reference]) || given;
    const value = holder[field];
    const [test, demand] = TYPES[schema.type ?? reference?.split('.').at(-1) ?? ''] ?? [];
    if (test && !test(value)) throw refuse(path, String(demand), holder, field);
    if (schema.enum && value !== '' && !schema.enum.includes(value)) {
      throw refuse(path, `must be one of ${schema.enum.join(', ')}`, holder, field);
    }
    if (typeof value === 'object' && Object.keys(value ?? {}).length > LIMITS.entries) {
      throw refuse(path, `has more than ${LIMITS.entries} entries`, holder, field);
    }
    if (isMapping(value)) checkFields(value, schema, `${path}.`);
    if (!Array.isArray(value)) return;
    for (const [index, item] of value.entries()) {
      if (item !== null) checkValue(value as unknown as Holder, index, schema.items ?? {}, `${path}[${index}]`);
    }
    holder[field] = value.filter((item) => item !== null);
  }

  function checkFields(value: Holder, { properties, additionalProperties, required = [] }: Schema, path: string): void {
    const any = typeof additionalProperties === 'object' ? additionalProperties : undefined;
    for (const field of Object.keys(value)) {
      const schema = properties && Object.hasOwn(properties, field) ? properties[field] : any;
      // Such a key may be a mistyped "key: value", so it is not shown.
      if (any && !KEY.test(field)) throw refuse(path.slice(0, -1), BAD_KEY, value, field);
      if (any?.type === 'string') value[field] ??= '';
      if (value[field] !== null && schema) checkValue(value, field, schema, path + field);
      else if (value[field] === null) delete value[field];
      else if (properties) {
        delete value[field];
        const hint = field.length < 64 ? didYouMean(field, Object.keys(properties)) : '';
        report.warn(manifest.object, `${path}${field}${hint && ` (${hint.trim()})`}`, UNKNOWN_FIELD);
      }
    }
    const missing = required.find((field) => value[field] === undefined && !DEFAULTED.includes(field));
    if (missing) throw refuse(path + missing, 'is missing', value);
  }

  checkFields(manifest.object as unknown as Holder, root, '');
}

/** After this, each object has the shape that its TypeScript type claims. Empty and unknown fields are gone. */
export async function validate(manifests: Manifest[], report: Report): Promise<void> {
  const loaded = new Map<string, ApiSchemas | undefined>();
  for (const manifest of manifests) {
    const kind = kindOf(manifest.object);
    const version = kind ? apiVersionOf(kind) : '';
    if (!loaded.has(version)) loaded.set(version, await sharedSchemas(version));
    const api = loaded.get(version);
    const root = kind && api?.schemas[api.resources[kind.plural]?.$ref ?? ''];
    if (!api || !root) throw new Error(`There is no schema for ${manifest.object.kind}.`);
    check(manifest, api, root, report);
  }
}
