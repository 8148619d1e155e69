import { Readable } from 'node:stream';
import { KubedrillError } from '../../common/errors.ts';
import { ownAppSchema } from '../own-schema.ts';
import { adapt, pickApp } from './adapt/adapt.ts';
import { findCalls } from './addresses/calls.ts';
import { listOutsideAddresses } from './addresses/outside.ts';
import { rewriteAddresses } from './addresses/rewrite.ts';
import { ServiceNames } from './addresses/service-names.ts';
import { parseCheck, readChecks } from './checks.ts';
import { workloadsIn } from './objects.ts';
import { readInput } from './read/input.ts';
import { readSources } from './read/sources.ts';
import { Report } from './report.ts';
import { emptySecrets } from './secrets/empty-secrets.ts';
import { movePasswords } from './secrets/move-passwords.ts';
import { passwordSplitter } from './secrets/passwords.ts';
import { filesOf, type ImportedApp } from './write/files.ts';
import { checkIsFree, writeFolder } from './write/folder.ts';

export interface ImportOptions {
  name: string;
  check: string[];
  out: string;
}

export interface ImportResult extends ImportedApp {
  report: Report;
  files: string[];
}

function checkOptions({ name, check, out }: ImportOptions): void {
  const [problem] = ownAppSchema.shape.name.safeParse(name).error?.issues ?? [];
  const cause = problem?.code === 'too_big' ? `has more than ${problem.maximum} characters` : problem?.message;
  if (cause) throw new KubedrillError('usage', `--name "${name}" ${cause}.`);
  const [tooMany] = ownAppSchema.shape.checks.safeParse(check.map(() => ({ url: 'http://any/' }))).error?.issues ?? [];
  if (tooMany?.code === 'too_big')
    throw new KubedrillError('usage', `An app may have at most ${tooMany.maximum} checks.`);
  checkIsFree(out);
}

/** Turns a team's manifests into an app folder. It uses no cluster and no network. */
export async function importFolder(
  paths: string[],
  options: ImportOptions,
  stdin: AsyncIterable<Buffer> = Readable.from([]),
): Promise<ImportResult> {
  checkOptions(options);
  const urls = options.check.map(parseCheck);
  const report = new Report();
  const { objects: read, others } = await readInput(await readSources(paths, stdin, report), report);
  const picked = pickApp({ objects: read, others }, report);
  const names = new ServiceNames(picked, others);
  const adapted = adapt({ objects: picked, others }, report);
  const checks = readChecks(urls, adapted, names);
  const workloads = workloadsIn(adapted);

  // The order matters. Calls and passwords are learned while the Secrets have values.
  // Addresses are printed only once the passwords are gone.
  const calls = findCalls(adapted, workloads, names);
  const split = passwordSplitter(adapted, report);
  const emptied = emptySecrets(adapted, workloads, others, report);
  const objects = [...emptied, ...movePasswords(emptied, workloads, split, report)];
  listOutsideAddresses(objects, names, report);
  rewriteAddresses(objects, names, report);

  const app = { name: options.name, objects, calls, checks };
  const files = filesOf(app);
  writeFolder(options.out, files);
  return { ...app, report, files: [...files.keys()] };
}
