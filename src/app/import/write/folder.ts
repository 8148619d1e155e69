import { lstatSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { KubedrillError, messageOf } from '../../../common/errors.ts';
import { readApp } from '../../read-app.ts';

function cannotWrite(out: string, error: unknown): unknown {
  if (!('syscall' in Object(error))) return error;
  return new KubedrillError('usage', `--out ${out}: the folder cannot be written (${messageOf(error)}).`);
}

/** An empty folder holds nothing to lose. */
export function checkIsFree(out: string): void {
  try {
    const stats = lstatSync(resolve(out), { throwIfNoEntry: false });
    if (resolve(out) === process.cwd())
      throw new KubedrillError('usage', '--out must name a new folder, such as apps/billing.');
    if (!stats || (stats.isDirectory() && readdirSync(out).length === 0)) return;
  } catch (error) {
    throw cannotWrite(out, error);
  }
  throw new KubedrillError('usage', `${out} already exists, and import overwrites nothing. Give --out a new folder.`);
}

function checkDraft(draft: string, out: string): void {
  try {
    readApp(draft);
  } catch (error) {
    if (!(error instanceof KubedrillError)) throw error;
    throw new KubedrillError(
      'usage',
      `Nothing was written, because the app would not load:\n${error.message.replaceAll(draft, out)}`,
    );
  }
}

/** The folder appears whole and valid, or not at all. */
export function writeFolder(out: string, files: Map<string, string>): void {
  const target = resolve(out);
  let scratch: string | undefined;
  try {
    mkdirSync(dirname(target), { recursive: true });
    scratch = mkdtempSync(join(dirname(target), '.kubedrill-import-'));
    // The scratch folder is private to its owner. One inside it gets the usual permissions.
    const draft = join(scratch, basename(target));
    mkdirSync(draft);
    for (const [name, text] of files) writeFileSync(join(draft, name), text, { flag: 'wx' });
    checkDraft(draft, out);
    // This fails if the folder has got a file meanwhile.
    renameSync(draft, target);
  } catch (error) {
    throw cannotWrite(out, error);
  } finally {
    if (scratch) rmSync(scratch, { recursive: true, force: true });
  }
}
