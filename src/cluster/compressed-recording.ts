import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { ContainerRecord, Recording } from './recording-file.ts';

/** Each field is a function that decompresses its value, and returns a new copy. */
type Compressed<T> = { [Key in keyof T]: () => T[Key] };

export type CompressedContainer = Compressed<ContainerRecord>;

export interface CompressedRecording extends Omit<Recording, 'tables' | 'containers'> {
  tables: Compressed<Recording['tables']>;
  containers: Record<string, CompressedContainer>;
}

function mapValues<From, To>(values: object, change: (value: From) => To): Record<string, To> {
  return Object.fromEntries(Object.entries(values).map(([key, value]) => [key, change(value)]));
}

/**
 * Returns a function that decompresses `bytes`.
 * They are a string, since a small Buffer keeps its whole pool in memory.
 */
function decompressor(bytes: string): () => unknown {
  return () => JSON.parse(inflateRawSync(Buffer.from(bytes, 'latin1')).toString());
}

/**
 * Moves a recording to `namespace`, and keeps each part compressed in memory until it is read.
 * As plain objects, the recordings would not fit in a small pod.
 */
export function compressRecording(recording: Recording, namespace: string): CompressedRecording {
  const oldNamespace = new RegExp(`${recording.namespace}(?![a-z0-9])`, 'g');
  const compress = <T extends object>(parts: T): Compressed<T> =>
    mapValues(parts, (part) =>
      decompressor(
        deflateRawSync(JSON.stringify(part).replace(oldNamespace, namespace), { level: 1 }).toString('latin1'),
      ),
    ) as Compressed<T>;
  return {
    ...recording,
    namespace,
    tables: compress(recording.tables),
    containers: mapValues(recording.containers, compress<ContainerRecord>),
  };
}
