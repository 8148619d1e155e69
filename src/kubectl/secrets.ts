import { isDeepStrictEqual } from 'node:util';
import { ApiError, type Cluster } from '../cluster/cluster.ts';
import { type Kind, kinds } from '../cluster/kinds.ts';
import type { KubeObject, Pod, Secret, Table } from '../cluster/objects.ts';
import { splitOnce } from './line/flags.ts';
import { containersOf } from './pods.ts';

/**
 * Shorter values are not masked in text.
 * One such as a user name also occurs in ordinary text, which masking would damage.
 */
const SHORTEST_MASKED = 8;
export const REDACTED = /<redacted: (\d+) bytes>/;

/** The one way that the environment is read. NULs keep a value of several lines in one piece. */
export const LIST_ENV = ['env', '-0'];

function redaction(value: string | Buffer): string {
  return `<redacted: ${Buffer.byteLength(value)} bytes>`;
}

function maskValues(text: string, values: string[]): string {
  return values
    .filter((value) => value.length >= SHORTEST_MASKED && !REDACTED.test(value))
    .sort((a, b) => b.length - a.length)
    .reduce((masked, value) => masked.replaceAll(value, redaction(value)), text);
}

/**
 * A cluster that never hands out a Secret's value. Redacting here, before any printer or filter sees an object,
 * covers every command at once.
 */
export function withoutSecrets(cluster: Cluster): Cluster {
  if (cluster.source === 'recording') return cluster;
  // Asked for once the text has come, so that a value which was set meanwhile is known too.
  const secretValues = async (): Promise<string[]> =>
    ((await cluster.cached(kinds.secrets)) ?? (await cluster.list(kinds.secrets))).flatMap(spellingsOf);
  // The server's complaint about a bad write may quote the whole object.
  const written = async <T extends KubeObject>(kind: Kind, write: Promise<T>): Promise<T> => {
    try {
      return redact(await write);
    } catch (error) {
      if (kind !== kinds.secrets || !(error instanceof ApiError)) throw error;
      throw new ApiError(error.status, error.reason, error.message.replace(/"(?:\{|map\[).*[}\]]"/s, '<redacted>'));
    }
  };

  return {
    ...cluster,
    get: async <T extends KubeObject>(kind: Kind, name: string) => redact(await cluster.get<T>(kind, name)),
    list: async <T extends KubeObject>(...args: Parameters<Cluster['list']>) =>
      (await cluster.list<T>(...args)).map(redact),
    cached: async (kind) => (kind === kinds.secrets ? undefined : cluster.cached(kind)),
    async table(kind, query) {
      const table = await cluster.table(kind, query);
      return { ...table, rows: table.rows.map(redactRow) };
    },
    watch: async (kind, query) =>
      (await cluster.watch(kind, query)).map(({ type, row }) => ({ type, row: redactRow(row) })),
    create: (kind, object, options) => written(kind, cluster.create(kind, object, options)),
    patch: (kind, name, patch, options) => written(kind, cluster.patch(kind, name, patch, options)),
    async logs(pod, { limitBytes, ...options } = {}) {
      const log = await cluster.logs(pod, options);
      // Cut only after masking: the server could cut through a value, whose first half would then pass.
      const masked = maskValues(log, await secretValues());
      return limitBytes ? Buffer.from(masked).toString('utf8', 0, limitBytes) : masked;
    },
    async exec(pod, container, command) {
      const result = await cluster.exec(pod, container, command);
      const secrets = await secretValues();
      const stdout = isDeepStrictEqual(command, LIST_ENV)
        ? maskEnvironment(result.stdout, await cluster.get<Pod>(kinds.pods, pod), container)
        : result.stdout;
      return { ...result, stdout: maskValues(stdout, secrets), stderr: maskValues(result.stderr, secrets) };
    },
  };
}

/**
 * Masks the variables that come from Secrets.
 * It goes by name, since a container keeps its old value after a Secret changes.
 */
function maskEnvironment(listing: string, pod: Pod, container: string): string {
  const { env = [], envFrom = [] } = containersOf(pod).find(({ name }) => name === container) ?? {};
  const isSecret = (name: string): boolean => {
    const declared = env.findLast((variable) => variable.name === name);
    if (declared) return declared.valueFrom?.secretKeyRef !== undefined;
    const isStandard = /^(PATH|HOME|HOSTNAME|KUBERNETES_(PORT|SERVICE).*)$/.test(name);
    return !isStandard && envFrom.some(({ secretRef, prefix = '' }) => secretRef && name.startsWith(prefix));
  };
  // A value too short to look for is still known to be inside a variable that was built from it.
  const builtFromSecrets = new Set<string>();
  for (const { name, value = '' } of env) {
    const sources = [...value.matchAll(/\$\(([^)]+)\)/g)].map(([, source = '']) => source);
    if (sources.some((source) => isSecret(source) || builtFromSecrets.has(source))) builtFromSecrets.add(name);
  }
  const variables = listing.split('\0').map((entry) => splitOnce(entry, '='));
  const values = variables.flatMap(([name, value = '']) => (isSecret(name) ? value : []));
  return variables
    .map(([name, value]) => {
      if (value === undefined) return name;
      const hasShortSecret = builtFromSecrets.has(name) && values.some(({ length }) => length < SHORTEST_MASKED);
      return `${name}=${isSecret(name) || hasShortSecret ? redaction(value) : maskValues(value, values)}`;
    })
    .join('\0');
}

function spellingsOf({ data = {} }: Secret): string[] {
  return Object.values(data).flatMap((encoded) => {
    const value = Buffer.from(encoded ?? '', 'base64')
      .toString()
      .trim();
    return value.length < SHORTEST_MASKED ? [] : [value, encodeURIComponent(value), encoded];
  });
}

function redactRow({ cells, object }: Table['rows'][number]): Table['rows'][number] {
  return { cells, object: redact(object) };
}

function redact<T extends KubeObject>(object: T): T {
  if (object.kind !== 'Secret') return object;
  const secret: Secret = structuredClone(object);
  const {
    data = {},
    metadata: { annotations = {} },
  } = secret;
  for (const [key, encoded] of Object.entries(data)) data[key] = redaction(Buffer.from(encoded ?? '', 'base64'));
  // Tools keep copies of a Secret, old values included, in annotations of their own.
  for (const [key, value] of Object.entries(annotations)) annotations[key] = redaction(value);
  return secret as T;
}
