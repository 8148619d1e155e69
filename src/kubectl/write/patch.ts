import { checkName } from '../../cluster/api-path.ts';
import { kindOf, kinds } from '../../cluster/kinds.ts';
import type { KubeObject } from '../../cluster/objects.ts';
import { KubedrillError, messageOf } from '../../common/errors.ts';
import { command } from '../command.ts';
import { text, toggle } from '../line/flags.ts';
import { KubectlError } from '../output.ts';
import { isMap } from '../print/values.ts';
import { referenceTo } from '../resource-names.ts';
import { dryRunFlag, editEach, isDryRun, report } from './change.ts';

const PATCH_TYPES = ['json', 'merge', 'strategic'] as const;

async function parseDocuments(source: string): Promise<unknown[]> {
  const { parseAllDocuments } = await import('yaml');
  try {
    return parseAllDocuments(source, { logLevel: 'silent' }).map((document) => {
      if (document.errors[0]) throw document.errors[0];
      // The round trip rejects a document that contains itself through an alias.
      return JSON.parse(JSON.stringify(document.toJS()));
    });
  } catch (error) {
    throw new KubectlError(`unable to parse ${JSON.stringify(source)}: ${messageOf(error).split('\n')[0]}`);
  }
}

export const patch = command({
  needs: 'fix',
  flags: { ...dryRunFlag, patch: text('p'), type: text() },
  async run(invocation) {
    const { flags, args } = invocation;
    const type = PATCH_TYPES.find((known) => known === (flags.type ?? 'strategic').toLowerCase());
    if (!type) throw new KubectlError(`--type must be one of [json merge strategic], not "${flags.type}"`);
    if (!flags.patch)
      throw new KubectlError('must specify --patch or --patch-file containing the contents of the patch');
    const [body] = await parseDocuments(flags.patch);
    if (type === 'json' ? !Array.isArray(body) : !isMap(body)) {
      const note =
        'A list of operations needs --type=json. An object needs --type=merge or --type=strategic. Put the patch in single quotes.';
      throw new KubectlError(`the patch is not a ${type} patch`, note);
    }
    await editEach(invocation, args, (_, kind) => {
      if (kind === kinds.secrets && Array.isArray(body) && !body.every(cannotRevealValue)) {
        throw new KubedrillError(
          'refused',
          'On a Secret, use only add, replace and remove: the others could reveal a value.',
        );
      }
      return { patch: { type, body }, outcome: 'patched', unchanged: 'patched (no change)' };
    });
  },
});

function cannotRevealValue(operation: unknown): boolean {
  return isMap(operation) && ['add', 'replace', 'remove'].includes(String(operation.op));
}

/** `apply 'MANIFESTS'`: a drill file has no other files, so the manifests are the argument. */
export const apply = command({
  needs: 'author',
  flags: { ...dryRunFlag, 'server-side': toggle(), 'force-conflicts': toggle() },
  async run(invocation) {
    const { args, cluster } = invocation;
    const documents = (await parseDocuments(args.join('\n---\n'))).filter((document) => document !== null);
    if (documents.length === 0) throw new KubectlError('no objects passed to apply');
    const manifests = documents.map((document) => {
      const object = document as KubeObject;
      const kind = isMap(document) ? kindOf(object) : undefined;
      if (!kind) throw new KubectlError(`no matches for kind "${object.kind}" in version "${object.apiVersion}"`);
      if ((object.metadata?.namespace ?? cluster.namespace) !== cluster.namespace) {
        throw new KubedrillError('refused', `${referenceTo(object)} names another namespace. Leave the namespace out.`);
      }
      return { kind, object, name: checkName(object.metadata?.name ?? '') };
    });
    for (const { kind, object, name } of manifests) {
      await cluster.patch(kind, name, { type: 'apply', body: object }, { dryRun: isDryRun(invocation) });
      report(invocation, referenceTo(object), 'serverside-applied');
    }
  },
});
