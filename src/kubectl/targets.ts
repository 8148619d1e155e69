import { checkName } from '../cluster/api-path.ts';
import { type Cluster, hasStatus, type TableQuery } from '../cluster/cluster.ts';
import { type Kind, kinds } from '../cluster/kinds.ts';
import type { KubeObject, Table } from '../cluster/objects.ts';
import { didYouMean } from '../common/did-you-mean.ts';
import { KubedrillError } from '../common/errors.ts';
import type { Session } from './command.ts';
import { otherNamespaceError } from './global-flags.ts';
import { limits } from './limits.ts';
import { splitOnce } from './line/flags.ts';
import { KubectlError } from './output.ts';
import { resolveKind, resolveKinds } from './resource-names.ts';

/** One object, or without a name every object of a kind. */
export interface Target {
  kind: Kind;
  name?: string;
}

export interface FetchedTarget extends Target {
  table: Table;
}

export interface FetchOptions extends Omit<TableQuery, 'name'> {
  ignoreNotFound?: boolean;
}

/** Reads `pods,svc`, `pods a b` or `pod/a svc/b`. */
export function parseTargets(args: string[]): Target[] {
  const [first, ...names] = args;
  if (!first)
    throw new KubedrillError('usage', 'Say which type of resource, as in: get pods, or describe {example.workload}');
  if (!args.some((arg) => arg.includes('/'))) {
    return resolveKinds(first).flatMap((kind): Target[] =>
      names.length > 0 ? names.map((name) => ({ kind, name: checkName(name) })) : [{ kind }],
    );
  }
  return args.map((arg) => {
    const [type, name] = splitOnce(arg, '/');
    if (name !== undefined) return { kind: resolveKind(type), name: checkName(name) };
    throw new KubectlError(
      "there is no need to specify a resource type as a separate argument when passing arguments in resource/name form (e.g. 'kubectl get resource/<resource_name>' instead of 'kubectl get resource resource/<resource_name>'",
    );
  });
}

/** Fetches all targets at once. As in kubectl, one that fails does not stop the others. */
export async function fetchTargets(
  session: Session,
  targets: Target[],
  { ignoreNotFound, ...selectors }: FetchOptions = {},
): Promise<{ found: FetchedTarget[]; errors: unknown[] }> {
  if ((selectors.labelSelector || selectors.fieldSelector) && targets.some(({ name }) => name)) {
    throw new KubectlError('name cannot be provided when a selector is specified');
  }
  checkTargets(session, targets);
  const found: FetchedTarget[] = [];
  const errors: unknown[] = [];
  const answers = await Promise.all(
    targets.map((target) =>
      fetchTable(session, target, selectors).then(
        (table) => ({ ...target, table }),
        (error: unknown) => ({ ...target, error }),
      ),
    ),
  );
  for (const answer of answers) {
    if ('table' in answer) {
      found.push(answer);
    } else if (!(ignoreNotFound && hasStatus(answer.error, 404))) {
      errors.push(answer.error);
      await suggestName(session, answer, answer.error);
    }
  }
  for (const warning of new Set(found.flatMap(({ table }) => table.warnings ?? []))) {
    session.out.warn(`Warning: ${warning}`);
  }
  return { found, errors };
}

function checkTargets({ cluster }: Session, targets: Target[]): void {
  if (targets.length > limits.targets) {
    throw new KubedrillError('refused', `That names too many things: the limit is ${limits.targets}. Select with -l.`);
  }
  const otherNamespace = targets.find(
    ({ kind, name }) => kind === kinds.namespaces && name && name !== cluster.namespace,
  );
  if (otherNamespace) throw otherNamespaceError(otherNamespace.name ?? '', `The sandbox is ${cluster.namespace}.`);
}

async function fetchTable({ cluster, out }: Session, { kind, name }: Target, selectors: TableQuery): Promise<Table> {
  if (kind === kinds.secrets) out.note("A Secret's values are never shown, only its keys and their lengths.");
  if (kind !== kinds.namespaces || name !== undefined) return cluster.table(kind, { ...selectors, name });
  out.note('Only the sandbox is shown; the bot does not look at other namespaces.');
  return cluster.table(kind, { name: cluster.namespace });
}

export function objectsOf<T extends KubeObject = KubeObject>(found: FetchedTarget[]): T[] {
  return found.flatMap(({ table }) => table.rows.map(({ object }) => object as T));
}

export async function getNamed<T extends KubeObject>(session: Session, kind: Kind, name: string): Promise<T> {
  checkTargets(session, [{ kind, name }]);
  try {
    return await session.cluster.get<T>(kind, name);
  } catch (error) {
    await suggestName(session, { kind, name }, error);
    throw error;
  }
}

async function suggestName({ cluster, out }: Session, { kind, name }: Target, error: unknown): Promise<void> {
  if (name === undefined || !hasStatus(error, 404)) return;
  const others = await cluster.list(kind).catch(() => []);
  out.note(
    didYouMean(
      name,
      others.map(({ metadata }) => metadata.name),
    ),
  );
}

export function nothingFound(cluster: Cluster, targets: Target[]): string {
  const inNamespace = targets.some(({ kind }) => kind.namespaced);
  return inNamespace ? `No resources found in ${cluster.namespace} namespace.` : 'No resources found';
}
