import type { ConfigMap, Container, KubeObject, Secret } from '../../../cluster/objects.ts';
import { containersOf } from '../../workloads.ts';
import { handlersOf } from '../adapt/isolation.ts';
import { keepOnly, ofKind, unusedName, type Workload } from '../objects.ts';
import type { Report } from '../report.ts';
import { argumentsOf, type Text, textOfVariable, textsOfData, wordsOf } from '../texts.ts';
import { readFromSecret } from './config-in-secret.ts';

/** The pieces of a text around its passwords. A text with none is one piece. */
export type Splitter = (text: Text) => string[];

const VARIABLE = 'GENERATED_PASSWORD';
const KEY = 'password';
const MOVED =
  'These passwords were written in the manifests. They were not copied: each is now the shared random password, from a Secret. If an image has the old one built in, write a test value in secrets.yaml.';

function secretNamed(name: string, stringData: Record<string, string>): Secret {
  return { apiVersion: 'v1', kind: 'Secret', metadata: { name }, stringData };
}

/** Kubernetes fills in no variable in a probe's command, so a shell must. */
function throughShell(words: string[][]): string[] {
  const quoted = words.map(
    (pieces) => `"${pieces.map((piece) => piece.replace(/[\\"$`]/g, '\\$&')).join(`\${${VARIABLE}}`)}"`,
  );
  return ['sh', '-c', `exec ${quoted.join(' ')}`];
}

/** Returns what it changed, by name. */
function moveFromContainer(container: Container, split: Splitter, secret: string): string[] {
  const valueFrom = (): object => ({ secretKeyRef: { name: secret, key: KEY } });
  const [whole, partly]: [string[], string[]] = [[], []];
  const fillIn = (text: Text, pieces: string[], where: string): void => {
    if (pieces.length === 1) return;
    text.replace(pieces.join(`$(${VARIABLE})`));
    partly.push(where);
  };
  for (const variable of (container.env ?? []).filter(({ value }) => value)) {
    const text = textOfVariable(variable);
    const pieces = split(text);
    if (pieces.join('') !== '') fillIn(text, pieces, variable.name);
    else {
      delete variable.value;
      variable.valueFrom = valueFrom();
      whole.push(variable.name);
    }
  }
  for (const text of argumentsOf(container)) fillIn(text, split(text), 'an argument');
  for (const { exec } of handlersOf(container)) {
    const words = wordsOf(exec?.command, 'exec').map(split);
    if (!exec || words.every((pieces) => pieces.length === 1)) continue;
    exec.command = throughShell(words);
    partly.push('a probe or hook');
  }
  // A variable can use only those before it.
  if (partly.length > 0) container.env = [{ name: VARIABLE, valueFrom: valueFrom() }, ...(container.env ?? [])];
  return [...whole, ...partly];
}

/** Neither a header nor an annotation can come from a Secret. */
function removeOtherCopies({ object, template }: Workload, split: Splitter, report: Report): void {
  const { note } = report.editor(object, 'These held a password, and cannot read it from a Secret.');
  const isClean = (label: string, value: string): boolean => split(textOfVariable({ name: label, value })).length === 1;
  for (const { httpGet } of containersOf(object).flatMap(handlersOf)) {
    if (!httpGet) continue;
    const removed = keepOnly(
      httpGet,
      'httpHeaders',
      ({ name, value }) => !/^authorization$/i.test(name) && isClean(name, value),
    );
    for (const { name } of removed) note(`removed the header ${name} of a probe or hook`);
    if (isClean('path', httpGet.path ?? '')) continue;
    httpGet.path = split(textOfVariable({ name: 'path', value: httpGet.path })).join('');
    note("removed a password from a probe's or hook's path");
  }
  for (const [key, value] of Object.entries(template.metadata?.annotations ?? {})) {
    if (isClean(key, value)) continue;
    delete template.metadata?.annotations?.[key];
    note(`removed annotation ${key}`);
  }
}

function moveFromConfigMap(configMap: ConfigMap, split: Splitter): Record<string, string> {
  const moved = textsOfData(configMap.data).flatMap((text) => {
    const pieces = split(text);
    if (pieces.length === 1) return [];
    delete configMap.data?.[text.label];
    return [[text.label, pieces.join('') && pieces.join('{generated}')]];
  });
  return Object.fromEntries(moved);
}

/** Replaces each password that is written in a workload or a ConfigMap. Returns the Secrets that now stand for them. */
export function movePasswords(objects: KubeObject[], workloads: Workload[], split: Splitter, report: Report): Secret[] {
  const taken = new Set(ofKind(objects, 'Secret').map(({ metadata }) => metadata.name));
  const newName = ({ metadata }: KubeObject): string => unusedName(`${metadata.name.slice(0, 230)}-passwords`, taken);
  const secrets: Secret[] = [];
  const add = (secret: Secret, from: KubeObject, moved: string[]): void => {
    secrets.push(secret);
    taken.add(secret.metadata.name);
    report.warn(from, [...new Set(moved)].join(', '), MOVED);
  };
  for (const workload of workloads) {
    const name = newName(workload.object);
    const moved = containersOf(workload.object).flatMap((container) => moveFromContainer(container, split, name));
    if (moved.length > 0) add(secretNamed(name, { [KEY]: '' }), workload.object, moved);
    removeOtherCopies(workload, split, report);
  }
  const replacements = new Map<string, Secret>();
  for (const configMap of ofKind<ConfigMap>(objects, 'ConfigMap')) {
    const moved = moveFromConfigMap(configMap, split);
    if (Object.keys(moved).length === 0) continue;
    const secret = secretNamed(newName(configMap), moved);
    add(secret, configMap, Object.keys(moved));
    replacements.set(configMap.metadata.name, secret);
  }
  for (const workload of workloads) readFromSecret(workload, replacements);
  return secrets;
}
