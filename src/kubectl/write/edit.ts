import { isDeepStrictEqual } from 'node:util';
import { ApiError } from '../../cluster/cluster.ts';
import { kindOf } from '../../cluster/kinds.ts';
import type { KubeObject } from '../../cluster/objects.ts';
import { KubedrillError, messageOf } from '../../common/errors.ts';
import type { Saved } from '../../reply/edit.ts';
import { command, type Invocation, type Session } from '../command.ts';
import { text } from '../line/flags.ts';
import { KubectlError } from '../output.ts';
import { isMap } from '../print/values.ts';
import { toYaml } from '../print/yaml.ts';
import { referenceTo } from '../resource-names.ts';
import { selectForChange } from './change.ts';
import { strategicDiff } from './strategic-diff.ts';

const editFlags = { output: text('o'), selector: text('l') };

async function open(invocation: Invocation<typeof editFlags>): Promise<void> {
  const { args, flags, out } = invocation;
  const { output: format = 'yaml', selector } = flags;
  if (format !== 'yaml' && format !== 'json')
    throw new KubectlError('invalid output format: only yaml or json are supported');
  const all = args.length === 1 && !args[0]?.includes('/') && !selector;
  const [first, ...others] = await selectForChange({ ...invocation, flags: { selector, all } }, args);
  if (out.exitCode !== 0) return;
  if (!first) throw new KubectlError('edit cancelled, no objects found');
  const line = `edit ${referenceTo(first.object)}`;
  if (others.length > 0) throw new KubedrillError('usage', `Edit one object at a time, such as \`${line}\`.`);
  const object = await invocation.cluster.get(first.kind, first.object.metadata.name);
  const text = format === 'yaml' ? toYaml(object) : `${JSON.stringify(object, null, 4)}\n`;
  out.edit = { step: 'opened', draft: { line, text, format } };
}

/** Reads YAML as kubectl does: `yes` is true, and of two equal keys the last one counts. */
async function parse(source: string): Promise<unknown> {
  const { parse } = await import('yaml');
  // The round trip rejects a document that contains itself through an alias.
  return JSON.parse(JSON.stringify(parse(source, { version: '1.1', uniqueKeys: false, logLevel: 'error' }) ?? null));
}

/** The causes in the server's "is invalid" message, without the copy of the whole object that one may hold. */
function causesIn({ message }: ApiError): string[] {
  const causes = message.replace(/^.*? is invalid: /s, '').replace(/Invalid value: "(\{|map\[).*[}\]]": /s, '');
  return /^\[.*\]$/s.test(causes) ? causes.slice(1, -1).split(/, (?=[\w.[\]]+: [A-Z])/) : [causes];
}

async function save({ cluster, out }: Session, saved: Saved): Promise<void> {
  const original = (await parse(saved.original)) as KubeObject;
  const { name, namespace } = original.metadata;
  const kind = kindOf(original);
  if (!kind) throw new Error(`A draft holds a ${original.kind}, which kubedrill cannot address.`);
  const subject = `${[kind.plural, kind.group].filter(Boolean).join('.')} "${name}"`;
  const invalid = (causes: string[]): KubectlError => {
    out.edit = { step: 'not-saved', reasons: [`${subject} was not valid:`, ...causes.map((cause) => `* ${cause}`)] };
    return new KubectlError(`${subject} is invalid`);
  };

  out.edit = { step: 'not-saved', reasons: [] };
  const edited = await parse(saved.text).catch((error: unknown) => {
    throw invalid([`The edited file failed validation: ${messageOf(error).split('\n')[0]?.replace(/:$/, '')}`]);
  });
  if (isDeepStrictEqual(edited, original)) {
    out.edit = undefined;
    return out.warn('Edit cancelled, no changes made.');
  }
  if (!isMap(edited) || !isMap(edited.metadata) || !edited.kind || !edited.apiVersion)
    throw invalid(['The edited file failed validation: it needs apiVersion, kind and metadata']);
  const wanted = edited.metadata.namespace ?? namespace;
  if (wanted !== namespace) {
    throw new KubectlError(
      `the namespace from the provided object "${wanted}" does not match the namespace "${namespace}". You must pass '--namespace=${wanted}' to perform this operation.`,
    );
  }
  if (edited.apiVersion !== original.apiVersion || edited.kind !== original.kind || edited.metadata.name !== name)
    throw new KubectlError('At least one of apiVersion, kind and name was changed');

  // The server ignores a status in a patch.
  const { status: _, ...body } = strategicDiff(
    { ...original },
    { ...edited, metadata: { namespace, ...edited.metadata } },
  );
  await cluster.patch(kind, name, { type: 'strategic', body }).catch((error: unknown) => {
    if (!(error instanceof ApiError)) throw error;
    if (error.reason === 'Invalid') throw invalid(causesIn(error));
    throw new KubectlError(
      error.status === 404
        ? `${subject} could not be found on the server`
        : `${subject} could not be patched: ${error.message}`,
    );
  });
  out.edit = undefined;
  out.print(`${referenceTo(original)} edited`);
}

/** The front end shows the draft, and runs the command again with what the player saved. */
export const edit = command({
  needs: 'fix',
  flags: editFlags,
  async run(invocation) {
    if (invocation.access === 'author') throw new KubedrillError('usage', 'A drill file has no editor. Use "patch".');
    await (invocation.saved ? save(invocation, invocation.saved) : open(invocation));
  },
});
