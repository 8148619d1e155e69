import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { KubedrillError } from './errors.ts';

/** The nearest folder above this file that has a package.json. That finds it from src/ and from dist/ alike. */
function findPackageRoot(folder = import.meta.dirname): string {
  return existsSync(join(folder, 'package.json')) || folder === dirname(folder)
    ? folder
    : findPackageRoot(dirname(folder));
}

const PACKAGE_ROOT = findPackageRoot();

/** A file that ships with kubedrill. */
export function packagePath(relative: string): string {
  return join(PACKAGE_ROOT, relative);
}

/** Expands a leading `~` or `$HOME`, since no shell does that in a `.env` file, a unit file or quotes. */
export function expandHome(path: string): string {
  const [, start, rest = ''] = /^(~[\w.-]*|\$HOME|\$\{HOME\})(?:[/\\](.*))?$/s.exec(path) ?? [];
  if (start === undefined) return path;
  const user = start.startsWith('~') ? start.slice(1) : '';
  if (user === '' || user === basename(homedir())) return join(homedir(), rest);
  // With no slash after it, `~scores.db` is a file's name.
  if (path === start) return path;
  throw new KubedrillError('settings', `"${path}" is in another user's home folder. Write the full path.`);
}
