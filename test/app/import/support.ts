import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { stringify } from 'yaml';
import { importFolder } from '../../../src/app/import/import.ts';
import { summaryOf } from '../../../src/app/import/summary.ts';
import { readManifestFiles } from '../../../src/app/manifest-files.ts';
import { podTemplateOf } from '../../../src/app/workloads.ts';
import { scratchFolder } from '../../support/program.ts';

export function deployment(name, { container = {}, pod = {}, spec = {}, metadata = {}, kind = 'Deployment' } = {}) {
  const containers = [{ name: 'main', image: `registry.invalid/${name}:1`, ...container }];
  const template = { metadata: { labels: { run: name } }, spec: { containers, ...pod } };
  return {
    apiVersion: 'apps/v1',
    kind,
    metadata: { name, ...metadata },
    spec: { selector: { matchLabels: { run: name } }, template, ...spec },
  };
}

export function core(kind, name, { metadata = {}, ...fields } = {}) {
  return { apiVersion: 'v1', kind, metadata: { name, ...metadata }, ...fields };
}

export function service(name, { port = 80, metadata = {}, ...spec } = {}) {
  return core('Service', name, { metadata, spec: { selector: { run: name }, ports: [{ port }], ...spec } });
}

export const env = (variables) => Object.entries(variables).map(([name, value]) => ({ name, value }));
export const yaml = (...objects) =>
  objects.map((object) => stringify(object, { version: '1.1', aliasDuplicateObjects: false })).join('---\n');

/** The smallest app: `web` and its Service. */
export const WEB = yaml(deployment('web'), service('web'));

/** Imports text from standard input, or paths. What it returns is read back from the folder. */
export async function imported(input, { paths = ['-'], ...options } = {}) {
  const { out = join(scratchFolder(), 'app'), name = 'billing', check = ['http://web/'] } = options;
  const result = await importFolder(paths, { name, check, out }, Readable.from([Buffer.from(input)]));
  const objects = readManifestFiles(out).map(({ object }) => object);
  const get = (kind, wanted) => objects.find((object) => object.kind === kind && object.metadata.name === wanted);
  const pod = (wanted) =>
    objects.flatMap((each) => (each.metadata.name === wanted && podTemplateOf(each)) || [])[0].spec;
  return {
    ...{ out, objects, get, pod },
    container: (wanted) => pod(wanted).containers[0],
    /** On one line, so that a test does not depend on where lines wrap. */
    printed: summaryOf(result, out).replace(/\s+/g, ' '),
    written: readdirSync(out)
      .map((file) => readFileSync(join(out, file), 'utf8'))
      .join('\n'),
  };
}

/** Imports `web`, changed as given, with its Service and these other objects. */
export const importedWeb = (parts, ...others) => imported(yaml(deployment('web', parts), service('web'), ...others));

export async function refusal(input, options) {
  const error = await imported(input, options).then(
    () => new Error('It was imported.'),
    (thrown) => thrown,
  );
  if (error.code !== 'usage' && error.code !== 'settings') throw error;
  return error.message;
}
