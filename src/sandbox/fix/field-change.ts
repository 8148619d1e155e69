import type { KubeObject, NetworkPolicy } from '../../cluster/objects.ts';
import type { Baseline } from './baseline.ts';
import type { Fields } from './fields.ts';

/** A player's write to one object, with all that is needed to judge it. */
export interface Write {
  after: KubeObject;
  /** The fields of each harmless version of the object. */
  harmless: Fields[];
  /** Those, and the fields as the drill left them, in each revision, and now. None of it is a player's own code. */
  known: Fields[];
  baseline: Baseline;
  namespace: string;
  /** The names of the Secrets that players made, whose values they know already. */
  playersSecrets: ReadonlySet<string>;
  /** The sandbox's NetworkPolicies as they are now. They are read only for a write that changes a label. */
  policies: NetworkPolicy[];
}

/** One field that a write changes. */
export interface FieldChange extends Write {
  path: string;
  /** The new value. Undefined means that the field is removed. */
  value: unknown;
  previous: unknown;
  /** The path's first capture, such as a variable's name. */
  key: string;
}

/** The values that a field has in these versions. */
export function valuesIn<T>(versions: Fields[], path: string): T[] {
  return versions.flatMap((fields) => (fields.has(path) ? [fields.get(path) as T] : []));
}
