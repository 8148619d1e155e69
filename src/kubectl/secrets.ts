import { isDeepStrictEqual } from 'node:util';
import { ApiError, type Cluster } from '../cluster/cluster.ts';
import { type Kind, kinds } from '../cluster/kinds.ts';
import type { Event, KubeObject, Pod, Secret, Table } from '../cluster/objects.ts';
import { splitOnce } from './line/flags.ts';
import { containersOf } from './pods.ts';
import { maskerFor, maskValues, redaction, SHORTEST_MASKED } from './secret-values.ts';

export { REDACTED } from './secret-values.ts';

/** The one way that the environment is read. NULs keep a value of several lines in one piece. */
export const LIST_ENV = ['env', '-0'];

const PROCESS_LIST = /^ *PID .*COMMAND$/m;
const MAX_EARLIER_SECRETS = 50;
/** For each namespace, its Secrets as they were before a write. Running containers and logs still hold those values. */
const earlierSecrets = new Map<string, Secret[]>();

/**
 * A cluster that never hands out a Secret's value. Redacting here, before any printer or filter sees an object,
 * covers every command at once.
 */
export function withoutSecrets(cluster: Cluster): Cluster {
  if (cluster.source === 'recording') return cluster;
  // Asked for once the text has come, so that a value which was set meanwhile is known too.
  const knownSecrets = async (): Promise<Secret[]> => [
    ...(earlierSecrets.get(cluster.namespace) ?? []),
    ...((await cluster.cached(kinds.secrets)) ?? (await cluster.list(kinds.secrets))),
  ];
  const remember = async (kind: Kind): Promise<void> => {
    if (kind !== kinds.secrets) return;
    const versions = new Map(
      (await knownSecrets()).map((each) => [JSON.stringify([each.metadata.name, each.data]), each]),
    );
    earlierSecrets.set(cluster.namespace, [...versions.values()].slice(-MAX_EARLIER_SECRETS));
  };
  const redactorFor = async (objects: readonly KubeObject[]): Promise<Redactor> =>
    redactor(objects.some(quotesContainer) ? maskerFor(await knownSecrets()) : undefined);
  const redact = async <T extends KubeObject>(object: T): Promise<T> => (await redactorFor([object])).object(object);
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
    async list<T extends KubeObject>(...args: Parameters<Cluster['list']>) {
      const objects = await cluster.list<T>(...args);
      return objects.map((await redactorFor(objects)).object);
    },
    cached: async (kind) => (kind === kinds.secrets ? undefined : cluster.cached(kind)),
    async table(kind, query) {
      const table = await cluster.table(kind, query);
      return { ...table, rows: table.rows.map((await redactorFor(table.rows.map(({ object }) => object))).row) };
    },
    async watch(kind, query) {
      const changes = await cluster.watch(kind, query);
      const redacted = await redactorFor(changes.map(({ row }) => row.object));
      return changes.map(({ type, row }) => ({ type, row: redacted.row(row) }));
    },
    create: (kind, object, options) => written(kind, cluster.create(kind, object, options)),
    patch: (kind, ...rest) => remember(kind).then(() => written(kind, cluster.patch(kind, ...rest))),
    delete: (kind, ...rest) => remember(kind).then(() => cluster.delete(kind, ...rest)),
    async logs(pod, { limitBytes, ...options } = {}) {
      const log = await cluster.logs(pod, options);
      // A debug container's log may be a list of processes.
      const isCommandLine = options.container?.startsWith('debugger-') && PROCESS_LIST.test(log);
      // Cut only after masking: the server could cut through a value, whose first half would then pass.
      const masked = maskerFor(await knownSecrets(), { isCommandLine })(log);
      return limitBytes ? Buffer.from(masked).toString('utf8', 0, limitBytes) : masked;
    },
    async exec(pod, container, command) {
      const result = await cluster.exec(pod, container, command);
      const secrets = await knownSecrets();
      const mask = maskerFor(secrets, { isCommandLine: command[0] === 'ps' || command[0] === 'top' });
      const stdout = isDeepStrictEqual(command, LIST_ENV)
        ? maskEnvironment(result.stdout, await cluster.get<Pod>(kinds.pods, pod), container, secrets)
        : result.stdout;
      return { ...result, stdout: mask(stdout), stderr: mask(result.stderr) };
    },
  };
}

/**
 * Masks the variables that come from Secrets.
 * It goes by name, since a container keeps its old value after a Secret changes.
 */
function maskEnvironment(listing: string, pod: Pod, container: string, secrets: Secret[]): string {
  const { env = [], envFrom = [] } = containersOf(pod).find(({ name }) => name === container) ?? {};
  const isSecret = (name: string): boolean => {
    const declared = env.findLast((variable) => variable.name === name);
    if (declared) return declared.valueFrom?.secretKeyRef !== undefined;
    const isStandard = /^(PATH|HOME|HOSTNAME|KUBERNETES_(PORT|SERVICE).*)$/.test(name);
    return envFrom.some(({ secretRef, prefix = '' }) => {
      if (!secretRef || !name.startsWith(prefix)) return false;
      const versions = secrets.filter(({ metadata }) => metadata.name === secretRef.name);
      // Any variable may have come from a Secret that is gone.
      if (versions.length === 0) return !isStandard;
      return versions.some(({ data = {} }) => Object.hasOwn(data, name.slice(prefix.length)));
    });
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

/** A pod's status can hold the end of a log, and a warning can hold the output of a probe or a hook. */
function quotesContainer(object: KubeObject): boolean {
  if (object.kind === 'Event') return (object as Event).type === 'Warning';
  return object.kind === 'Pod' && JSON.stringify((object as Pod).status ?? {}).includes('"message":');
}

interface Redactor {
  object<T extends KubeObject>(object: T): T;
  row(row: Table['rows'][number]): Table['rows'][number];
}

/** `mask` is needed only if some object quotes a container. */
function redactor(mask: ((text: string) => string) | undefined): Redactor {
  const object = <T extends KubeObject>(original: T): T => {
    if (!mask || !quotesContainer(original)) return redactSecret(original);
    const masked = (key: string, value: unknown): unknown =>
      (key === 'message' || key === 'note') && typeof value === 'string' ? mask(value) : value;
    return JSON.parse(JSON.stringify(original), masked);
  };
  return {
    object,
    row(row) {
      const { message } = row.object as Event;
      const isQuote = (cell: unknown): cell is string => typeof cell === 'string' && cell === message?.trim();
      return {
        cells: row.cells.map((cell) => (mask && isQuote(cell) ? mask(cell) : cell)),
        object: object(row.object),
      };
    },
  };
}

function redactSecret<T extends KubeObject>(object: T): T {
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
