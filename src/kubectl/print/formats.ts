import type { KubeObject } from '../../cluster/objects.ts';
import { didYouMean } from '../../common/did-you-mean.ts';
import { KubedrillError } from '../../common/errors.ts';
import { parseGoTemplate } from '../go-template/parse.ts';
import { renderGoTemplate } from '../go-template/render.ts';
import { evaluatePath, renderTemplate } from '../jsonpath/evaluate.ts';
import { parseRelaxedPath, parseTemplate } from '../jsonpath/parse.ts';
import { splitOnce } from '../line/flags.ts';
import { KubectlError } from '../output.ts';
import { referenceTo } from '../resource-names.ts';
import { WorkBudget } from '../work-budget.ts';
import { formatTable } from './align.ts';
import { toKyaml } from './kyaml.ts';
import { goJson, goValue } from './values.ts';
import { toYaml } from './yaml.ts';

/** `document` is the one object that was asked for, or a List of `objects`. */
export type Printer = (objects: KubeObject[], document: object) => string;

const FORMATS = [
  'wide',
  'yaml',
  'kyaml',
  'json',
  'name',
  'jsonpath',
  'jsonpath-as-json',
  'custom-columns',
  'go-template',
];

export function listOf(items: KubeObject[]): object {
  return { apiVersion: 'v1', items, kind: 'List', metadata: { resourceVersion: '' } };
}

/** The printer for an `-o` other than the table's. */
export function printerFor(output: string, noHeaders = false): Printer {
  const [format, argument = ''] = splitOnce(output, '=');
  switch (format.toLowerCase()) {
    case 'json':
      return (_, document) => `${goJson(document, 4)}\n`;
    case 'yaml':
      return (_, document) => toYaml(document);
    case 'kyaml':
      return (_, document) => toKyaml(document);
    case 'name':
      return (objects) => objects.map((object) => `${referenceTo(object)}\n`).join('');
    case 'jsonpath':
      return jsonPathPrinter(argument, false);
    case 'jsonpath-as-json':
      return jsonPathPrinter(argument, true);
    case 'custom-columns':
      return customColumnsPrinter(argument, noHeaders);
    case 'go-template':
    case 'template':
      return goTemplatePrinter(argument);
    default: {
      const advice = didYouMean(format.replace(/-file$/, ''), FORMATS);
      throw new KubedrillError(
        'usage',
        `-o ${format} is not supported here. There are ${FORMATS.join(', ')}.${advice}`,
      );
    }
  }
}

function jsonPathPrinter(template: string, asJson: boolean): Printer {
  if (!template) throw new KubectlError('template format specified but no template given');
  const actions = explained(`error parsing jsonpath ${template}, `, () => parseTemplate(template));
  const budget = new WorkBudget();
  const toJson = (document: object): string =>
    actions
      .map(({ path }) => {
        const values = evaluatePath(path, document, budget);
        for (const value of values) budget.printed(JSON.stringify(value));
        return `${goJson(values, 4)}\n`;
      })
      .join('');
  return (_, document) =>
    explained(`error executing jsonpath ${JSON.stringify(template)}: `, () =>
      asJson ? toJson(document) : renderTemplate(actions, document, budget),
    );
}

function goTemplatePrinter(template: string): Printer {
  if (!template) throw new KubectlError('template format specified but no template given');
  const parts = parseGoTemplate(template);
  return (_, document) => renderGoTemplate(parts, document);
}

function explained<T>(prefix: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof KubectlError ? new KubectlError(prefix + error.message) : error;
  }
}

function customColumnsPrinter(spec: string, noHeaders: boolean): Printer {
  if (!spec) throw new KubectlError('custom-columns format specified but no custom columns given');
  const columns = spec.split(',').map((column) => {
    const [header, path] = splitOnce(column, ':');
    if (path !== undefined) return { header, path: parseRelaxedPath(path) };
    throw new KubectlError(`unexpected custom-columns spec: ${column}, expected <header>:<json-path-expr>`);
  });
  const budget = new WorkBudget();
  return (objects) => {
    const rows = objects.map((object) =>
      columns.map(({ path }) => {
        const values = evaluatePath(path, object, budget);
        return values.length > 0 ? values.map((value) => budget.printed(goValue(value))).join(',') : '<none>';
      }),
    );
    // Every row is padded to the widest cell of each column.
    for (const at of columns.keys())
      budget.spend(rows.length * Math.max(0, ...rows.map((row) => row[at]?.length ?? 0)));
    return formatTable(noHeaders ? rows : [columns.map(({ header }) => header), ...rows]);
  };
}
