import { KubedrillError } from '../common/errors.ts';
import type { Kind } from './kinds.ts';
import type { EphemeralContainer, KubeObject, PolicyRule, Table } from './objects.ts';
import type { ApiSchemas } from './openapi.ts';

/** The field manager of every write. Setup, faults and fixes share it, so that it does not reveal the fault. */
export const FIELD_MANAGER = 'kubedrill';

export interface Selectors {
  labelSelector?: string;
  fieldSelector?: string;
}

export interface TableQuery extends Selectors {
  name?: string;
  /** Lets each row's object have only its name and namespace, which halves the server's work. */
  cellsOnly?: boolean;
}

export interface ListOptions {
  /** Keeps `metadata.managedFields`, which says who wrote each field. A recording has none. */
  managedFields?: boolean;
}

export interface LogOptions {
  container?: string;
  previous?: boolean;
  tailLines?: number;
  sinceSeconds?: number;
  timestamps?: boolean;
  /** RFC 3339. */
  sinceTime?: string;
  limitBytes?: number;
  /** Keeps reading for this long, or until the container ends. */
  followSeconds?: number;
}

export interface WatchQuery extends Selectors {
  /** The version of the table after which the changes start. */
  resourceVersion: string;
  seconds: number;
}

export interface RowChange {
  type: 'ADDED' | 'MODIFIED' | 'DELETED';
  row: Table['rows'][number];
}

/** Something that a user might do in the namespace. */
export interface AccessRequest {
  verb: string;
  group: string;
  resource: string;
  subresource?: string;
  name?: string;
}

export interface ExecResult {
  stdout: string;
  stderr: string;
  exitCode: number;
}

export interface Patch {
  /** `apply` is a forced server-side apply, which also creates. */
  type: 'strategic' | 'merge' | 'json' | 'apply';
  body: unknown;
}

export interface WriteOptions {
  dryRun?: boolean;
}

export interface DeleteOptions extends WriteOptions {
  gracePeriodSeconds?: number;
}

/**
 * One namespace of one cluster, live or recorded. No method takes a namespace, so none can leave it.
 * Objects are as on the wire, with `apiVersion` and `kind` set and without `managedFields`.
 */
export interface Cluster {
  readonly namespace: string;
  readonly source: 'live' | 'recording';
  /** Epoch milliseconds. A recording stays at the moment it was made. */
  now(): number;
  get<T extends KubeObject = KubeObject>(kind: Kind, name: string): Promise<T>;
  list<T extends KubeObject = KubeObject>(kind: Kind, selectors?: Selectors, options?: ListOptions): Promise<T[]>;
  /**
   * Every object of a kind, with no request, from a watch that the first call opens. Undefined whenever that watch is
   * not up to date, and on a recording. The array stays the same one until an object changes.
   */
  cached(kind: Kind): Promise<readonly KubeObject[] | undefined>;
  /** The server's own columns and cells, each row with its object. */
  table(kind: Kind, query?: TableQuery): Promise<Table>;
  logs(pod: string, options?: LogOptions): Promise<string>;
  exec(pod: string, container: string, command: string[]): Promise<ExecResult>;
  create<T extends KubeObject = KubeObject>(kind: Kind, object: KubeObject, options?: WriteOptions): Promise<T>;
  patch<T extends KubeObject = KubeObject>(kind: Kind, name: string, patch: Patch, options?: WriteOptions): Promise<T>;
  delete(kind: Kind, name: string, options?: DeleteOptions): Promise<void>;
  /** Deletes every object of a kind in the namespace, in one request. */
  deleteAll(kind: Kind): Promise<void>;
  evict(pod: string): Promise<void>;
  /** Returns the changes of the next few seconds. A recording returns none. */
  watch(kind: Kind, query: WatchQuery): Promise<RowChange[]>;
  addEphemeralContainer(pod: string, container: EphemeralContainer): Promise<void>;
  /** Whether `user` may do this; without a user, whether the bot may. */
  allows(action: AccessRequest, user?: string): Promise<boolean>;
  /** All that the bot may do in the namespace. */
  ownRules(): Promise<PolicyRule[]>;
  /** The API server's version, such as `v1.36.3`. */
  version(): Promise<string>;
  /** The schemas of an API version, such as `apps/v1`. Undefined if the server does not have it. */
  openApi(apiVersion: string): Promise<ApiSchemas | undefined>;
}

/** The API server's refusal, with the `reason` and `message` of its Status. */
export class ApiError extends KubedrillError {
  readonly status: number;
  readonly reason: string;

  constructor(status: number, reason: string, message: string) {
    super('cluster', message);
    this.status = status;
    this.reason = reason;
  }
}

export function hasStatus(error: unknown, ...statuses: number[]): error is ApiError {
  return error instanceof ApiError && statuses.includes(error.status);
}

/** Resolves to undefined where the object does not exist. */
export async function unlessMissing<T>(request: Promise<T>): Promise<T | undefined> {
  try {
    return await request;
  } catch (error) {
    if (hasStatus(error, 404)) return undefined;
    throw error;
  }
}
