import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { ContainerRecord, Recording } from './recording-file.ts';

/** Each call gives a copy of its own. */
type Packed<T> = { [Key in keyof T]: () => T[Key] };

export type PackedContainer = Packed<ContainerRecord>;

export interface PackedRecording extends Omit<Recording, 'tables' | 'containers'> {
  tables: Packed<Recording['tables']>;
  containers: Record<string, PackedContainer>;
}

function mapValues<From, To>(values: object, change: (value: From) => To): Record<string, To> {
  return Object.fromEntries(Object.entries(values).map(([key, value]) => [key, change(value)]));
}

/** The bytes are held as a string, since a small Buffer keeps a whole pool of them alive. */
function unpacker(bytes: string): () => unknown {
  return () => JSON.parse(inflateRawSync(Buffer.from(bytes, 'latin1')).toString());
}

/** A recording moved to `namespace`, with each part compressed until it is read. As objects, all of them would not fit a small pod. */
export function packed(recording: Recording, namespace: string): PackedRecording {
  const mention = new RegExp(`${recording.namespace}(?![a-z0-9])`, 'g');
  const pack = <T extends object>(parts: T): Packed<T> =>
    mapValues(parts, (part) =>
      unpacker(deflateRawSync(JSON.stringify(part).replace(mention, namespace), { level: 1 }).toString('latin1')),
    ) as Packed<T>;
  return {
    ...recording,
    namespace,
    tables: pack(recording.tables),
    containers: mapValues(recording.containers, pack<ContainerRecord>),
  };
}
