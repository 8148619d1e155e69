import { homedir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { KubedrillError } from './errors.ts';

/** A file that ships with kubedrill. Both src/ and the flat dist/ are one level below the package's root. */
export function packagePath(relative: string): string {
  return fileURLToPath(new URL(`../${relative}`, import.meta.url));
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
