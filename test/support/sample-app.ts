import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { readApp } from '../../src/app/read-app.ts';
import { scratchFolder } from './program.ts';

/** An app folder as `import` and `verify` wrote it in format 1. Never edit it. */
export const SAMPLE_APP = 'test/app/format-1';

/** A copy of that folder. For each file, the text is a new file, and a pair replaces its first text with its second. */
export function sampleFolder(edits = {}) {
  const folder = scratchFolder();
  cpSync(SAMPLE_APP, folder, { recursive: true });
  for (const [name, edit] of Object.entries(edits)) {
    const file = `${folder}/${name}`;
    const before = Array.isArray(edit) ? readFileSync(file, 'utf8') : '';
    if (Array.isArray(edit) && !before.includes(edit[0])) throw new Error(`${name} has no ${edit[0]}`);
    writeFileSync(file, Array.isArray(edit) ? before.replace(...edit) : edit);
  }
  return folder;
}

export const sampleApp = (edits) => readApp(sampleFolder(edits));
export const WITH_ROOT = { 'app.yaml': ['frontend: {', 'frontend: {needsRoot: true, '] };
