import { isDeepStrictEqual } from 'node:util';
import type { Patch } from '../../cluster/cluster.ts';
import { type Kind, kinds } from '../../cluster/kinds.ts';
import type { KubeObject } from '../../cluster/objects.ts';
import { KubedrillError } from '../../common/errors.ts';
import type { Invocation, Session } from '../command.ts';
import { type Flags, text, toggle } from '../line/flags.ts';
import { KubectlError } from '../output.ts';
import { referenceTo } from '../resource-names.ts';
import { type FetchOptions, fetchTargets, parseTargets } from '../targets.ts';

export const dryRunFlag = { 'dry-run': text('', 'client') };
export const changeFlags = { ...dryRunFlag, selector: text('l'), all: toggle() };

export interface SelectedObject<T extends KubeObject = KubeObject> {
  kind: Kind;
  object: T;
}

type DryRunnable = Session & { flags: Flags<typeof dryRunFlag> };

export function isDryRun({ flags }: DryRunnable): boolean {
  const mode = flags['dry-run'] ?? 'none';
  if (['none', 'client', 'server'].includes(mode)) return mode !== 'none';
  throw new KubectlError(`Invalid dry-run value (${mode}). Must be "none", "server", or "client".`);
}

/** Prints `deployment.apps/api scaled`. */
export function report(invocation: DryRunnable, subject: string, outcome: string): void {
  const suffix = invocation.flags['dry-run'] === 'server' ? ' (server dry run)' : ' (dry run)';
  invocation.out.print(`${subject} ${outcome}${isDryRun(invocation) ? suffix : ''}`);
}

/** The objects that a write is about. A kind alone selects nothing without `-l` or `--all`. */
export async function selectForChange<T extends KubeObject = KubeObject>(
  invocation: Session & { flags: Flags<typeof changeFlags> },
  args: string[],
  search: FetchOptions = {},
): Promise<SelectedObject<T>[]> {
  const { flags, access, out } = invocation;
  const targets = parseTargets(args);
  const outside = targets.find(({ kind }) => !kind.namespaced && kind !== kinds.nodes);
  if (outside && access !== 'author') {
    throw new KubedrillError(
      'refused',
      `${outside.kind.plural} belong to the whole cluster; only the sandbox can be changed.`,
    );
  }
  if (targets.some(({ name }) => !name) && !(flags.all || flags.selector || search.fieldSelector)) {
    throw new KubectlError('resource(s) were provided, but no name was specified');
  }
  if (flags.all && (flags.selector || targets.some(({ name }) => name))) {
    throw new KubectlError('cannot set --all together with a name or a selector');
  }
  const { found, errors } = await fetchTargets(invocation, targets, { ...search, labelSelector: flags.selector });
  for (const error of errors) out.fail(error);
  return found.flatMap(({ kind, table }) => table.rows.map(({ object }) => ({ kind, object: object as T })));
}

export interface Edit {
  patch?: Patch;
  /** What to print after the object's name. */
  outcome: string;
  /** What to print instead when the patch changed nothing; empty for silence. */
  unchanged?: string;
}

/** Selects objects, patches each as `plan` says, and reports it. */
export async function editEach<T extends KubeObject>(
  invocation: Invocation<typeof changeFlags>,
  args: string[],
  plan: (object: T, kind: Kind) => Edit | Promise<Edit>,
): Promise<void> {
  const { cluster, out } = invocation;
  const dryRun = isDryRun(invocation);
  const selected = await selectForChange<T>(invocation, args);
  if (selected.length === 0 && out.exitCode === 0) throw new KubectlError('no objects matched');
  for (const { kind, object } of selected) {
    const { patch, outcome, unchanged = outcome } = await plan(object, kind);
    const result = patch ? await cluster.patch(kind, object.metadata.name, patch, { dryRun }) : object;
    const said = isDeepStrictEqual(withoutStatus(result), withoutStatus(object)) ? unchanged : outcome;
    if (said) report(invocation, referenceTo(object), said);
  }
}

/** An object without what controllers change on their own. A Secret keeps its version, since its values are hidden. */
function withoutStatus(object: KubeObject): object {
  if (object.kind === 'Secret') return object;
  return { ...object, status: undefined, metadata: { ...object.metadata, resourceVersion: undefined } };
}

/** Splits `deploy api A=1 B-` into what names objects and what changes them. */
export function splitAssignments(args: string[]): { names: string[]; assignments: string[] } {
  const at = args.findIndex((arg) => arg.includes('=') || arg.endsWith('-'));
  const [names, assignments] = at < 0 ? [args, []] : [args.slice(0, at), args.slice(at)];
  const stray = assignments.find((arg) => !arg.includes('=') && !arg.endsWith('-'));
  if (stray) throw new KubectlError(`all resources must be specified before the changes: ${stray}`);
  return { names, assignments };
}
