import { accessSync, constants } from 'node:fs';
import { dirname, resolve, sep } from 'node:path';
import * as z from 'zod';
import { KubedrillError } from '../../common/errors.ts';
import { describeIssue, type KubeconfigEntry } from './files.ts';
import { parseProxy } from './proxy.ts';

const EXEC_V1 = 'client.authentication.k8s.io/v1';
/** The supported auth-providers. kubectl has dropped `gcp` and `azure`, but a token that they stored still works. */
const AUTH_PROVIDERS = ['oidc', 'gcp', 'azure'];

/** As in Go, a field that is missing or null is empty. */
const orEmpty = <T>(type: z.ZodType<T>, empty: T) => type.nullish().transform((value) => value ?? empty);
const text = orEmpty(z.string(), '');
const list = <T>(item: z.ZodType<T>) => orEmpty(z.array(item), []);
const base64 = text.refine((value) => /^[A-Za-z\d+/=\s]*$/.test(value), 'expected base64');
/** kubectl reads YAML 1.1, in which `yes` and `on` are true. */
const flag = orEmpty(z.union([z.boolean(), z.stringbool()], 'expected true or false'), false);

const contextSchema = z.object({ cluster: text, user: text });

const clusterSchema = z.object({
  server: text,
  'tls-server-name': text,
  'insecure-skip-tls-verify': flag,
  'certificate-authority': text,
  'certificate-authority-data': base64,
  'proxy-url': text,
  'disable-compression': flag,
  extensions: list(z.object({ name: text, extension: z.unknown().optional() })),
});

const execSchema = z.object({
  apiVersion: z.enum([EXEC_V1, `${EXEC_V1}beta1`]),
  command: z.string().min(1, 'expected a program'),
  args: list(text),
  env: list(z.object({ name: z.string().min(1, 'expected a name'), value: text })),
  installHint: text,
  provideClusterInfo: flag,
  interactiveMode: z.preprocess((mode) => mode || undefined, z.enum(['Never', 'IfAvailable', 'Always']).optional()),
});

const userSchema = z.object({
  token: text,
  tokenFile: text,
  'token-file': text,
  username: text,
  password: text,
  'client-certificate': text,
  'client-certificate-data': base64,
  'client-key': text,
  'client-key-data': base64,
  as: text,
  'as-uid': text,
  'as-groups': list(text),
  'as-user-extra': orEmpty(z.record(z.string(), list(text)), {}),
  'auth-provider': z.object({ name: text, config: orEmpty(z.record(z.string(), text), {}) }).nullish(),
  exec: execSchema.nullish(),
});

export type ClusterFields = z.infer<typeof clusterSchema>;
export type UserFields = z.infer<typeof userSchema>;
export type ExecFields = z.infer<typeof execSchema>;

/** An entry, with what to call it in an error: `user "ana"`. */
export type NamedEntry = KubeconfigEntry & { label: string };

export function invalid({ label, file }: NamedEntry, reason: string): KubedrillError {
  return new KubedrillError('settings', `Cannot use the ${label} in ${file}: ${reason}.`);
}

function parse<T>(schema: z.ZodType<T>, entry: NamedEntry): T {
  const parsed = schema.safeParse(entry.fields);
  if (!parsed.success) throw invalid(entry, describeIssue(parsed.error));
  return parsed.data;
}

const absolute = ({ file }: KubeconfigEntry, path: string): string => path && resolve(dirname(file), path);

/**
 * Returns the absolute path of the file that a field names, if any.
 * Throws if it is unreadable, or `FIELD-data` is set too.
 */
function checkedFile(entry: NamedEntry, field: string, path: string, data = ''): string {
  if (!path) return '';
  if (data) throw invalid(entry, `it has both ${field} and ${field}-data. Remove one`);
  const file = absolute(entry, path);
  try {
    accessSync(file, constants.R_OK);
    return file;
  } catch (error) {
    throw invalid(entry, `its ${field} ${file} cannot be read (${(error as NodeJS.ErrnoException).code})`);
  }
}

export function contextFields(entry: NamedEntry): z.infer<typeof contextSchema> {
  return parse(contextSchema, entry);
}

export function clusterFields(entry: NamedEntry): ClusterFields {
  const cluster = parse(clusterSchema, entry);
  const { 'certificate-authority': file, 'certificate-authority-data': data, 'proxy-url': proxy } = cluster;
  if (!cluster.server) throw invalid(entry, 'it has no server');
  if (proxy && !parseProxy(proxy)) throw invalid(entry, 'proxy-url must be an http://, https:// or socks5:// address');
  if ((file || data) && cluster['insecure-skip-tls-verify'] && /^https:/i.test(cluster.server)) {
    throw invalid(entry, 'it has both a certificate-authority and insecure-skip-tls-verify. Remove one');
  }
  return { ...cluster, 'certificate-authority': checkedFile(entry, 'certificate-authority', file, data) };
}

export function userFields(entry: NamedEntry): UserFields {
  const user = parse(userSchema, entry);
  // The client library has two more ways to name a token file.
  user.tokenFile ||= user['token-file'];
  if (user['auth-provider']?.config.tokenFile) {
    user.tokenFile ||= resolve(user['auth-provider'].config.tokenFile);
    user['auth-provider'] = undefined;
  }
  const conflict = conflictIn(user);
  if (conflict) throw invalid(entry, conflict);
  const hasCertificate = user['client-certificate'] || user['client-certificate-data'];
  if (!hasCertificate) Object.assign(user, { 'client-key': '', 'client-key-data': '' });
  else if (!user['client-key'] && !user['client-key-data']) throw invalid(entry, 'it has no client-key');
  for (const field of ['client-certificate', 'client-key'] as const) {
    user[field] = checkedFile(entry, field, user[field], user[`${field}-data`]);
  }
  user.tokenFile = absolute(entry, user.tokenFile);
  const { exec } = user;
  if (exec?.command.includes('/') || exec?.command.includes(sep)) exec.command = absolute(entry, exec.command);
  return user;
}

function conflictIn(user: UserFields): string | undefined {
  const { exec, 'auth-provider': provider } = user;
  if ((user.token && user.password) || ((user.token || user.tokenFile) && user.username)) {
    return 'it has both a token and a username or password. Remove one';
  }
  if (!user.as && (user['as-uid'] || user['as-groups'].length > 0 || Object.keys(user['as-user-extra']).length > 0)) {
    return 'as-uid, as-groups and as-user-extra work only together with "as"';
  }
  if (exec && provider) return 'it has both exec and auth-provider. Remove one';
  if (exec?.apiVersion === EXEC_V1 && !exec.interactiveMode) {
    return 'exec.interactiveMode is missing. Set it to Never, IfAvailable or Always';
  }
  if (provider && !AUTH_PROVIDERS.includes(provider.name)) {
    return `the auth-provider "${provider.name}" is not supported. Use an exec credential plugin`;
  }
  return undefined;
}
