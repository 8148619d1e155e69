import { createHash } from 'node:crypto';
import { mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { brotliCompress, brotliDecompressSync, constants } from 'node:zlib';
import { KubedrillError, messageOf } from '../common/errors.ts';
import type { ExecResult } from './cluster.ts';
import { type Kind, kinds } from './kinds.ts';
import type { ConfigMap, PolicyRule, Table } from './objects.ts';
import { checkSchema, format1Schema } from './recording-schema.ts';

/** The format in which recordings are saved. */
const FORMAT_VERSION = 1;
/**
 * ConfigMap values of this length or more are stored once.
 * They are the app's code or the cluster's CA, which every recording has.
 */
const SHARED_FROM_LENGTH = 1000;
/** The levels above this one save a tenth of the size, for ten to twenty times the CPU. */
const BROTLI = { params: { [constants.BROTLI_PARAM_QUALITY]: 9 } };
const SHARED_REFERENCE = /^\0shared:([\da-f]{24})$/;

export type RecordedResponse<T> = { value: T } | { error: { status: number; reason: string; message: string } };

export interface ContainerRecord {
  /** Each line starts with its timestamp. */
  log: RecordedResponse<string>;
  previousLog: RecordedResponse<string>;
  /** By `commandKey`. An error in place of the map is the response to every command. */
  execs: RecordedResponse<Record<string, RecordedResponse<ExecResult>>>;
}

/** Hashes of what a recording was made from. A test uses them to find outdated recordings. */
export interface Sources {
  code: string;
  manifests: string;
  inject: string;
}

/** What a cluster answered at one moment. */
export interface Recording {
  namespace: string;
  recordedAt: string;
  serverVersion: string;
  ownRules: PolicyRule[];
  /** By `kindKey`. */
  tables: Record<string, RecordedResponse<Table>>;
  /** By `containerKey`. */
  containers: Record<string, ContainerRecord>;
  /** Older recordings have none. */
  sources?: Sources;
}

export const kindKey = ({ plural, group }: Kind): string => (group ? `${plural}.${group}` : plural);
export const containerKey = (pod: string, container: string): string => `${pod}/${container}`;
export const commandKey = (command: readonly string[]): string => command.join(' ');

/** A file is this, as JSON, compressed with Brotli. Brotli has no checksum of its own. */
interface Envelope {
  version: number;
  checksum: string;
  recording: Recording;
}

const hashOf = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 24);
const sharedFile = (folder: string, hash: string): string => join(folder, 'shared', `${hash}.br`);

export async function saveRecording(file: string, original: Recording): Promise<void> {
  const recording = structuredClone(original);
  for (const { data, key, value } of configValues(recording)) {
    if (value.length < SHARED_FROM_LENGTH) continue;
    const shared = sharedFile(dirname(file), hashOf(value));
    if ((await readCompressed(shared).catch(() => undefined)) !== value) await writeCompressed(shared, value);
    data[key] = `\0shared:${hashOf(value)}`;
  }
  const envelope: Envelope = { version: FORMAT_VERSION, checksum: hashOf(JSON.stringify(recording)), recording };
  await writeCompressed(file, JSON.stringify(envelope));
}

export async function loadRecording(file: string): Promise<Recording> {
  const recording = await readEnvelope(file);
  await Promise.all(
    sharedValues(recording).map(async ({ data, key, hash }) => {
      data[key] = await readSharedValue(file, hash);
    }),
  );
  return recording;
}

/** Deletes the shared values that no recording in the folder refers to. Not to be run while one is being saved. */
export async function pruneSharedValues(folder: string): Promise<void> {
  const files = (await readdir(folder)).filter((name) => name.endsWith('.json.br'));
  const recordings = await Promise.all(files.map((name) => readEnvelope(join(folder, name))));
  const used = new Set(recordings.flatMap(sharedValues).map(({ hash }) => `${hash}.br`));
  for (const name of await readdir(join(folder, 'shared')).catch(() => [])) {
    if (/^[\da-f]{24}\.br$/.test(name) && !used.has(name)) await rm(join(folder, 'shared', name));
  }
}

/** One reader for each format that was ever released. Each checks its own format, and returns today's `Recording`. */
const READERS = new Map<unknown, (envelope: Partial<Envelope>) => Recording>([[1, readFormat1]]);

function readFormat1({ checksum, recording }: Partial<Envelope>): Recording {
  if (checksum !== hashOf(JSON.stringify(recording ?? null))) throw new Error('its checksum is wrong');
  checkSchema(format1Schema, recording);
  // Return the stored object. zod's copy would drop the fields that the schema does not list, and reorder the others.
  return recording as Recording;
}

/** Reads a file with the reader for its version. Shared values are left as references. */
async function readEnvelope(file: string): Promise<Recording> {
  let version: unknown;
  try {
    const envelope: Partial<Envelope> = JSON.parse(await readCompressed(file)) ?? {};
    version = envelope.version;
    const read = READERS.get(version);
    if (read) return read(envelope);
  } catch (cause) {
    throw damaged(file, messageOf(cause), cause);
  }
  if (typeof version !== 'number' || version < FORMAT_VERSION) throw damaged(file, 'it has no valid format version');
  const message = `The recording ${file} has format ${version}, so it needs a newer kubedrill. This one reads formats up to ${FORMAT_VERSION}.`;
  throw new KubedrillError('storage', message);
}

/** A shared value is plain text, and its file is named after its hash. */
async function readSharedValue(recordingFile: string, hash: string): Promise<string> {
  const value = await readCompressed(sharedFile(dirname(recordingFile), hash)).catch((cause: unknown) => {
    throw damaged(recordingFile, `shared/${hash}.br cannot be read: ${messageOf(cause)}`, cause);
  });
  if (hashOf(value) !== hash) throw damaged(recordingFile, `shared/${hash}.br does not match its name`);
  return value;
}

function damaged(file: string, reason: string, cause?: unknown): KubedrillError {
  const message = `The recording ${file} is missing or damaged (${reason}). Make it again with "kubedrill verify --record".`;
  return new KubedrillError('storage', message, { cause });
}

interface ConfigMapEntry {
  data: Record<string, string>;
  key: string;
}

function configValues({ tables }: Recording): (ConfigMapEntry & { value: string })[] {
  const configMaps = tables[kindKey(kinds.configMaps)];
  return (configMaps && 'value' in configMaps ? configMaps.value.rows : []).flatMap(({ object }) => {
    const { data = {} } = object as ConfigMap;
    return Object.entries(data).map(([key, value]) => ({ data, key, value }));
  });
}

function sharedValues(recording: Recording): (ConfigMapEntry & { hash: string })[] {
  return configValues(recording).flatMap(({ data, key, value }) => {
    const hash = SHARED_REFERENCE.exec(value)?.[1];
    return hash ? { data, key, hash } : [];
  });
}

async function readCompressed(file: string): Promise<string> {
  return brotliDecompressSync(await readFile(file)).toString();
}

/** Writes a temporary file and renames it, so that a reader never sees half a file. */
async function writeCompressed(file: string, text: string): Promise<void> {
  const partial = `${file}.${crypto.randomUUID()}.tmp`;
  await mkdir(dirname(file), { recursive: true });
  await writeFile(partial, await promisify(brotliCompress)(text, BROTLI));
  await rename(partial, file);
}
