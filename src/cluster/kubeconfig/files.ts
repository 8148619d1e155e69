import { readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { parseDocument } from 'yaml';
import * as z from 'zod';
import { KubedrillError, messageOf } from '../../common/errors.ts';
import { expandHome } from '../../common/paths.ts';

export type Environment = Record<string, string | undefined>;

/** A cluster, user or context, not yet checked. Its relative paths start at its file's folder. */
export interface KubeconfigEntry {
  file: string;
  fields: unknown;
}

export type Kubeconfig = Record<'cluster' | 'user' | 'context', Map<string, KubeconfigEntry>> & {
  missingFiles: string[];
};

const entries = z.array(z.looseObject({ name: z.string().nullish() }).nullable()).nullish();
const fileSchema = z.object({
  kind: z.literal('Config').nullish(),
  clusters: entries,
  users: entries,
  contexts: entries,
});

/** Returns a function that reads the files of KUBECONFIG again and merges them. The first to define a name wins. */
export function kubeconfigReader(env: Environment): () => Kubeconfig {
  const named = env.KUBECONFIG || join(env.HOME || homedir(), '.kube', 'config');
  const files = named.split(delimiter).flatMap((file) => (file ? resolve(expandHome(file)) : []));
  const pipes = new Map<string, Buffer>();

  function read(file: string): Buffer | undefined {
    try {
      const bytes = pipes.get(file) ?? readFileSync(file);
      // A pipe, as in KUBECONFIG=<(command), can be read only once.
      if (!pipes.has(file) && !statSync(file).isFile()) pipes.set(file, bytes);
      return bytes;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
      throw unreadable(file, messageOf(error));
    }
  }

  return () => {
    const merged: Kubeconfig = { cluster: new Map(), user: new Map(), context: new Map(), missingFiles: [] };
    for (const file of new Set(files)) {
      const bytes = read(file);
      if (bytes) merge(merged, file, parse(file, bytes));
      else merged.missingFiles.push(file);
    }
    return merged;
  };
}

function merge(merged: Kubeconfig, file: string, content: z.infer<typeof fileSchema>): void {
  for (const kind of ['cluster', 'user', 'context'] as const) {
    const seen = new Set<string>();
    for (const entry of content[`${kind}s`] ?? []) {
      const name = entry?.name ?? '';
      if (seen.has(name)) throw unreadable(file, `it has two ${kind}s named "${name}"`);
      seen.add(name);
      if (!merged[kind].has(name)) merged[kind].set(name, { file, fields: entry?.[kind] ?? {} });
    }
  }
}

/** Like kubectl, this reads UTF-16, takes the first YAML document, and lets a repeated key replace the earlier one. */
export function parseYaml(bytes: Buffer): ReturnType<typeof parseDocument> {
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)] ?? 'utf-8';
  return parseDocument(new TextDecoder(encoding).decode(bytes), { uniqueKeys: false, merge: true, logLevel: 'silent' });
}

/** Parses one kubeconfig file. The YAML parser's messages are not shown, since they can quote credentials. */
function parse(file: string, bytes: Buffer): z.infer<typeof fileSchema> {
  const document = parseYaml(bytes);
  const [error] = document.errors;
  if (error) throw unreadable(file, `line ${error.linePos?.[0].line} is not valid YAML`);
  let content: unknown;
  try {
    content = document.toJS({ maxAliasCount: 10_000 });
  } catch {
    throw unreadable(file, 'a YAML alias cannot be resolved. Put quotes around a value that starts with *');
  }
  const parsed = fileSchema.safeParse(content ?? {});
  if (!parsed.success) throw unreadable(file, describeIssue(parsed.error));
  return parsed.data;
}

/** Names the first wrong field, without its value. */
export function describeIssue({ issues: [issue] }: z.ZodError): string {
  const field = issue?.path.join('.') || 'the content';
  return `${field} is wrong (${issue?.message.replace(/^Invalid \w+: /, '')})`;
}

function unreadable(file: string, reason: string): KubedrillError {
  return new KubedrillError('settings', `Cannot read the kubeconfig ${file}: ${reason}. Fix it, or change KUBECONFIG.`);
}
