import { readFileSync } from 'node:fs';
import { SANDBOX } from '../sandbox.ts';

/** The command lines in a file of this folder. */
export function formsIn(file: string): string[] {
  const text = readFileSync(new URL(file, import.meta.url), 'utf8').replaceAll('{namespace}', SANDBOX);
  return text.split('\n').filter((line) => line && !line.startsWith('#'));
}
