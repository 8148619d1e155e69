import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { globalFlags, refuseRedirection, refuseUnavailable } from '../../src/kubectl/global-flags.ts';
import { findCommand } from '../../src/kubectl/verbs.ts';
import { kubectlProgram } from './access.ts';

function realFlags(...words: string[]): string[] {
  const help = execFileSync(kubectlProgram, words, { encoding: 'utf8' });
  return [...help.matchAll(/^ {4}(?:-\w, )?--([\w-]+)=/gm)].map(([, name = '']) => name);
}

function isExplained(flag: string, own: Parameters<typeof refuseUnavailable>[1]): boolean {
  try {
    refuseRedirection([`--${flag}`], own);
    refuseUnavailable([`--${flag}`], own);
    return false;
  } catch {
    return true;
  }
}

test.each([
  ['get', []],
  ['describe', []],
  ['logs', []],
  ['events', []],
  ['top pod', []],
  ['top node', []],
  ['rollout status', []],
  ['rollout history', []],
  ['auth can-i', []],
  ['wait', []],
  ['version', []],
  ['explain', []],
  ['api-resources', ['show-managed-fields']],
])("%s takes each of the real kubectl's flags, or says why not", (verb, lacking) => {
  const { flags } = findCommand(verb.split(' ')).command;
  const real = [...realFlags(...verb.split(' '), '--help'), ...realFlags('options')];
  expect(real).toContain('namespace');
  const unknown = real.filter((flag) => !(flag in flags || flag in globalFlags || isExplained(flag, flags)));
  expect(unknown).toEqual([...lacking, 'profile']);
});
