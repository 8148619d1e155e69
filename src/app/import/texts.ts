import type { ConfigMap, Container, EnvVar, KubeObject, Secret } from '../../cluster/objects.ts';
import { containersOf } from '../workloads.ts';
import { handlersOf } from './adapt/isolation.ts';

/** A text that configures a program: where addresses and passwords are written. */
export interface Text {
  value: string;
  /** The name of the variable, the key in a ConfigMap, or the argument before this one. */
  label: string;
  place: 'env' | 'args' | 'exec' | 'config';
  replace(value: string): void;
}

function field(holder: object, key: string | number, label: string, place: Text['place']): Text {
  return { value: Reflect.get(holder, key), label, place, replace: (value) => void Reflect.set(holder, key, value) };
}

export function wordsOf(words: string[] | undefined, place: 'args' | 'exec', before = ''): Text[] {
  return words?.map((_, index) => field(words, index, words[index - 1] ?? before, place)) ?? [];
}

export function textOfVariable(variable: EnvVar): Text {
  return field(variable, 'value', variable.name, 'env');
}

export function argumentsOf({ command, args }: Container): Text[] {
  return [...wordsOf(command, 'args'), ...wordsOf(args, 'args', command?.at(-1))];
}

function textsOfContainer(container: Container): Text[] {
  return [
    ...(container.env ?? []).filter(({ value }) => value).map(textOfVariable),
    ...argumentsOf(container),
    ...handlersOf(container).flatMap(({ exec }) => wordsOf(exec?.command, 'exec')),
  ];
}

export function textsOfData(data: Record<string, string> = {}): Text[] {
  return Object.keys(data).map((key) => field(data, key, key, 'config'));
}

/** The settings in a workload or a ConfigMap. */
export function textsOf(object: KubeObject): Text[] {
  if (object.kind === 'ConfigMap') return textsOfData((object as ConfigMap).data);
  return containersOf(object).flatMap(textsOfContainer);
}

/** A Secret's values. They are for finding calls and copies of passwords, and never for output. */
export function valuesOf({ data = {}, stringData = {} }: Secret): Text[] {
  const decoded = Object.entries(data).map(([key, value]) => [key, Buffer.from(value, 'base64').toString()]);
  return textsOfData({ ...Object.fromEntries(decoded), ...stringData });
}

/** The settings of any object in the app's folder. A Secret there holds only what came from a ConfigMap. */
export function writtenTextsOf(object: KubeObject): Text[] {
  return object.kind === 'Secret' ? textsOfData((object as Secret).stringData) : textsOf(object);
}
