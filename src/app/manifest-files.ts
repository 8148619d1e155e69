import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { type DocumentOptions, LineCounter, parseAllDocuments, type SchemaOptions } from 'yaml';
import type { KubeObject } from '../cluster/objects.ts';
import { KubedrillError, messageOf } from '../common/errors.ts';
import { readTextFile } from '../common/text-file.ts';
import { fieldName, offsetOf, type Path } from '../common/yaml-file.ts';
import { APP_FILE } from './app.ts';

/** YAML as kubectl reads it: `yes` is true and `0644` is octal, but a date or a time is text. */
export const KUBECTL_YAML: DocumentOptions & SchemaOptions = {
  version: '1.1',
  customTags: (tags) =>
    tags.filter((tag) => typeof tag === 'string' || (tag.format !== 'TIME' && !tag.tag.endsWith(':timestamp'))),
};

/** One object in a file of an app's folder. */
export interface WrittenObject {
  object: KubeObject;
  /** A message about one of its fields, with the file and line. */
  problemAt(path: Path, message: string): string;
}

function isObject(value: unknown): value is KubeObject {
  const { apiVersion, kind, metadata } = Object(value) as Partial<KubeObject>;
  return [apiVersion, kind, metadata?.name].every((field) => typeof field === 'string');
}

function readFile(file: string): WrittenObject[] {
  const lineCounter = new LineCounter();
  const at = (offset: number): string => `${file}:${lineCounter.linePos(offset).line}`;
  const documents = parseAllDocuments(readTextFile(file), { ...KUBECTL_YAML, lineCounter, prettyErrors: false });
  return documents.flatMap((document) => {
    const [syntax] = document.errors;
    if (syntax) throw new KubedrillError('settings', `${at(syntax.pos[0])}: invalid YAML: ${syntax.message}`);
    // Through JSON, so that an alias is a copy, and an empty field is a missing one.
    const object: unknown = JSON.parse(JSON.stringify([document.toJS()]), (_, value) => value ?? undefined)[0];
    if (object === undefined) return [];
    const problemAt = (path: Path, message: string): string =>
      [at(offsetOf(document, path)), fieldName(path), message].filter(Boolean).join(': ');
    if (isObject(object)) return { object, problemAt };
    throw new KubedrillError('settings', problemAt([], 'a manifest needs apiVersion, kind and metadata.name'));
  });
}

/** The objects in the YAML files at the top of an app's folder, in the order of the files' names. */
export function readManifestFiles(folder: string): WrittenObject[] {
  return readdirSync(folder)
    .filter((name) => /^[^.].*\.ya?ml$/i.test(name) && name !== APP_FILE)
    .sort()
    .flatMap((name) => {
      try {
        return readFile(join(folder, name));
      } catch (error) {
        if (error instanceof KubedrillError) throw error;
        throw new KubedrillError('settings', `${join(folder, name)}: ${messageOf(error)}`);
      }
    });
}
