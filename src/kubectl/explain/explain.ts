import { apiVersionOf, type Kind } from '../../cluster/kinds.ts';
import type { ApiSchemas, Schema } from '../../cluster/openapi.ts';
import { didYouMean } from '../../common/did-you-mean.ts';
import { KubedrillError } from '../../common/errors.ts';
import { command } from '../command.ts';
import { text, toggle } from '../line/flags.ts';
import { KubectlError } from '../output.ts';
import { resolveKind } from '../resource-names.ts';
import { fieldsOf, layersOf, schemaAt, typeName } from './fields.ts';

type Schemas = ApiSchemas['schemas'];

const WIDTH = 80;
const ENUM_VALUES_IN_A_LIST = 4;

export const explain = command({
  needs: 'read',
  flags: { recursive: toggle(), 'api-version': text(), output: text('o') },
  async run({ args: [typed, ...others], flags, cluster, out }) {
    if (!typed || others.length > 0 || !/^[\w.-]+$/.test(typed))
      throw new KubedrillError(
        'usage',
        'explain takes one kind, and field names after dots: explain pod.spec.containers',
      );
    if ((flags.output ?? 'plaintext') !== 'plaintext')
      throw new KubedrillError('usage', 'explain takes only -o plaintext here.');
    let kind: Kind;
    try {
      kind = resolveKind(typed.split('.')[0] ?? '');
    } catch (error) {
      if (!(error instanceof KubectlError)) throw error;
      // Here kubectl leaves out its usual "error:".
      out.warn(error.message);
      out.note(error.note);
      out.exitCode = 1;
      return;
    }
    const path = fieldPath(typed, flags['api-version'] ? undefined : kind);
    const apiVersion = flags['api-version'] || apiVersionOf(kind);
    const [version, group = ''] = apiVersion.split('/').reverse();
    const described = `${group}/${version}, Resource=${kind.plural}`;

    const published = await cluster.openApi(apiVersion);
    if (!published) throw new KubectlError(`couldn't find resource for "${described}"`);
    const { resources, schemas, copiedFrom } = published;
    const resource = resources[kind.plural];
    if (!resource) throw new KubectlError(`GVR (${described}) not found in OpenAPI schema`);
    if (copiedFrom && minorOf(copiedFrom) !== minorOf(await cluster.version()))
      out.note(`A recording holds no schemas, so this text is from Kubernetes ${minorOf(copiedFrom)}.`);

    if (group) out.print(`GROUP:      ${group}`);
    out.print(`KIND:       ${resource.kind}\nVERSION:    ${version}\n`);
    const schema = schemaAt(resource, path, schemas);
    if (!schema) throw new KubectlError(`field "${path.at(-1)}" does not exist`, suggestField(resource, path, schemas));
    if (path.length > 0) {
      const values = schema.enum ? ['ENUM:', ...enumValues(schema)].join('\n    ') : '';
      out.print(`FIELD: ${path.at(-1)} <${typeName(schema, schemas)}>\n${values}\n`);
    }
    const description = layersOf(schema, schemas).map((layer) => (layer.description ? `${layer.description}\n` : ''));
    out.print(`DESCRIPTION:\n${paragraph(description.join('') || '<empty>')}`);
    const fields = fieldList(schema, schemas, !!flags.recursive);
    out.print(fields && `FIELDS:\n${fields}`);
  },
});

/** The fields in `deploy.spec`. The group of `kind` may follow its plural name, as in `deployments.apps.spec`. */
export function fieldPath(typed: string, kind: Kind | undefined): string[] {
  const hasGroup = kind?.group && `${typed}.`.startsWith(`${kind.plural}.${kind.group}.`);
  const steps = typed.replace(/\.$/, '').split('.');
  return steps.slice(hasGroup ? 1 + kind.group.split('.').length : 1);
}

function minorOf(version: string): string | undefined {
  return /\d+\.\d+/.exec(version)?.[0];
}

/** Suggests a name for the first step that is wrong. kubectl's error names the last step, even if that one is right. */
function suggestField(root: Schema, [step = '', ...rest]: string[], schemas: Schemas): string {
  const fields = fieldsOf(root, schemas);
  const found = fields.find(({ name }) => name === step);
  if (found) return suggestField(found.schema, rest, schemas);
  return didYouMean(
    step,
    fields.map(({ name }) => name),
  );
}

function enumValues(schema: Schema): string[] {
  return (schema.enum ?? []).map((value) => (value === '' ? '""' : String(value)));
}

/** `above` has the schemas that lead here, so that one which contains itself is listed only once. */
function fieldList(schema: Schema, schemas: Schemas, isRecursive: boolean, above: Schema[] = []): string {
  const indent = '  '.repeat(above.length + 1);
  return fieldsOf(schema, schemas)
    .filter(({ parent }) => !above.includes(parent))
    .map(({ name, schema: field, isRequired, parent }) => {
      const values = enumValues(field);
      const shown =
        values.length > ENUM_VALUES_IN_A_LIST ? [...values.slice(0, ENUM_VALUES_IN_A_LIST), '....'] : values;
      return [
        `${indent}${name}\t<${typeName(field, schemas)}>${isRequired ? ' -required-' : ''}\n`,
        shown.length > 0 ? `${indent}enum: ${shown.join(', ')}\n` : '',
        isRecursive
          ? fieldList(field, schemas, true, [...above, parent])
          : `${paragraph(field.description || '<no description>')}\n\n`,
      ].join('');
    })
    .join('');
}

function paragraph(content: string): string {
  const indent = '    ';
  const lines = content.split('\n').flatMap((line) => wrap(line, WIDTH - indent.length));
  return lines.map((line) => indent + line).join('\n');
}

/** Breaks a line between words, where kubectl does. A word that is longer than the width stays whole. */
function wrap(line: string, width: number): string[] {
  const lengthOf = (piece: string): number => [...piece].length;
  const lines: string[] = [];
  let current = '';
  for (const [, space = '', word = ''] of line.matchAll(/([ \t\r]*)([^ \t\r]*)/g)) {
    if (lengthOf(current + space) + Math.min(lengthOf(word), width - 1) <= width) current += space + word;
    else if (word) {
      lines.push(current);
      current = word;
    }
  }
  return [...lines, current];
}
