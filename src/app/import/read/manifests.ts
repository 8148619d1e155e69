import type { KubeObject } from '../../../cluster/objects.ts';
import { KubedrillError } from '../../../common/errors.ts';
import { IMPORT_LESS, LIMITS } from '../limits.ts';
import { isMapping } from '../objects.ts';
import type { Report } from '../report.ts';
import type { Source } from './sources.ts';
import { newBudget, ParsedFile } from './syntax.ts';
import { offsetOf, plainData } from './values.ts';

/** An object of the input. Only its kind, its apiVersion and its name have been checked. */
export interface Manifest {
  object: KubeObject;
  file: ParsedFile;
  offset: number;
}

const NOT_A_MANIFEST = 'This is not a Kubernetes manifest: it has no apiVersion and kind.';

export function placeOf({ file, offset }: Manifest): string {
  return file.place(offset);
}

/** An error about a field of a manifest, with the field's line. */
export function mistakeIn({ file, offset }: Manifest, cause: string, holder?: object, field?: string | number): Error {
  return file.invalid((holder && offsetOf(holder, field)) ?? offset, cause);
}

function* objectsIn(value: unknown, file: ParsedFile, start: number, defaults: object = {}): Generator<Manifest> {
  if (value === null) return;
  const offset = offsetOf(Object(value)) ?? start;
  if (Array.isArray(value)) {
    for (const item of value) yield* objectsIn(item, file, offset, defaults);
    return;
  }
  if (!isMapping(value))
    throw file.invalid(offset, 'this is not a Kubernetes manifest: it has no apiVersion and kind.');
  for (const [field, given] of Object.entries(defaults)) value[field] ??= given;
  const { apiVersion, kind, items } = value;
  if (typeof kind === 'string' && kind.endsWith('List') && 'items' in value) {
    // The API server leaves the kind out of the items of a DeploymentList.
    yield* objectsIn(items, file, offset, kind === 'List' ? {} : { apiVersion, kind: kind.slice(0, -4) });
    return;
  }
  if (Object.keys(value).length === 0) return;
  const missing = ['apiVersion', 'kind'].filter((field) => typeof value[field] !== 'string' || !value[field]);
  if (missing.length > 0) throw file.invalid(offset, `this object has no ${missing.join(' and no ')}.`);
  const metadata = isMapping(value.metadata) ? value.metadata : {};
  metadata.name ??= typeof metadata.generateName === 'string' ? metadata.generateName.replace(/-$/, '') : '';
  yield { object: Object.assign(value, { metadata }) as unknown as KubeObject, file, offset };
}

/** A folder may also hold a compose file, a package.json or a list of patches. */
function isOtherFile({ text, isFound }: Source): boolean {
  return isFound && !/\bapiVersion\b/.test(text) && !/^kind:/m.test(text) && !/^ *\{\{/m.test(text);
}

/** Every object of the input, in order, with lists unpacked. */
export function readManifests(sources: Source[], report: Report): Manifest[] {
  const manifests: Manifest[] = [];
  const budget = newBudget();
  for (const source of sources) {
    if (isOtherFile(source)) {
      report.leaveOut(source.file, NOT_A_MANIFEST);
      continue;
    }
    const file = new ParsedFile(source);
    for (const document of file.documents(budget)) {
      const start = document.contents?.range[0] ?? 0;
      for (const manifest of objectsIn(plainData(document, file, budget), file, start)) {
        if (manifests.push(manifest) <= LIMITS.objects) continue;
        throw file.error(manifest.offset, `the input has more than ${LIMITS.objects} objects. ${IMPORT_LESS}`);
      }
    }
  }
  if (manifests.length > 0) return manifests;
  const skipped = [...report.leftOut.keys()].filter((reason) => reason !== NOT_A_MANIFEST);
  const advice = skipped.join('\n') || 'In a folder, import reads the *.yaml, *.yml and *.json files.';
  throw new KubedrillError('usage', `The input holds no Kubernetes objects.\n${advice}`);
}
