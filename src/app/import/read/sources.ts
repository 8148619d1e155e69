import { createReadStream, existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { KubedrillError, messageOf } from '../../../common/errors.ts';
import { decodeText } from '../../../common/text-file.ts';
import { IMPORT_LESS, LIMITS } from '../limits.ts';
import type { Report } from '../report.ts';

export interface Source {
  file: string;
  text: string;
  /** It was found in a folder. Such a file may be something other than a manifest. */
  isFound: boolean;
}

const MANIFEST = /\.(ya?ml|json)$/i;
const KUSTOMIZATION = /^kustomization(\.ya?ml)?$/i;
const HELM_FILE = /^(Chart\.yaml|requirements\.yaml|values.*\.(ya?ml|json))$/;

function unreadable(path: string, error: unknown): KubedrillError {
  if (error instanceof KubedrillError) return error;
  const causes: Record<string, string> = { ENOENT: 'there is no such file or folder', EACCES: 'permission denied' };
  const advice = /^https?:/.test(path) ? ' Import works offline: download it first.' : '';
  return new KubedrillError('usage', `${path}: ${causes[Object(error).code] ?? messageOf(error)}.${advice}`);
}

function whySkipped(file: string): string | undefined {
  if (KUSTOMIZATION.test(basename(file))) {
    return 'Import does not run kustomize. To apply its patches and generators: kubectl kustomize FOLDER | kubedrill import - ...';
  }
  if (HELM_FILE.test(basename(file)) && existsSync(join(dirname(file), 'Chart.yaml'))) {
    return 'Import does not run Helm. To import a chart: helm template NAME CHART | kubedrill import - ...';
  }
  return undefined;
}

/** The manifests below a folder, by name. `seen` holds real paths, so a link that loops is followed once. */
function* filesBelow(folder: string, seen: Set<string>, report: Report): Generator<string> {
  for (const name of readdirSync(folder).sort()) {
    if (name.startsWith('.') || name === 'node_modules') continue;
    const path = join(folder, name);
    const real = existsSync(path) ? realpathSync(path) : path;
    if (seen.has(real)) continue;
    if (seen.add(real).size > LIMITS.files) {
      throw new KubedrillError('usage', `${folder}: there are more than ${LIMITS.files} files. ${IMPORT_LESS}`);
    }
    const stats = statSync(path, { throwIfNoEntry: false });
    const reason = stats ? whySkipped(path) : 'The link leads nowhere.';
    if (stats?.isDirectory()) yield* filesBelow(path, seen, report);
    else if (reason) report.leaveOut(path, reason);
    else if (stats?.isFile() && MANIFEST.test(name)) yield path;
  }
}

/** Stops at the limit, so an endless pipe is refused as quickly as a large file. */
async function readUpTo(stream: AsyncIterable<Buffer>, most: number, file: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > most) {
      throw new KubedrillError('usage', `${file}: the input is larger than ${LIMITS.mebibytes} MiB. ${IMPORT_LESS}`);
    }
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Reads files, folders and `-`, which stands for standard input. */
export async function readSources(paths: string[], stdin: AsyncIterable<Buffer>, report: Report): Promise<Source[]> {
  const sources: Source[] = [];
  const seen = new Set<string>();
  let room = LIMITS.mebibytes * 2 ** 20;
  const read = async (file: string, stream: AsyncIterable<Buffer>, isFound: boolean): Promise<void> => {
    const bytes = await readUpTo(stream, room, file).catch((error) => Promise.reject(unreadable(file, error)));
    room -= bytes.length;
    sources.push({ file, text: decodeText(bytes, file), isFound });
  };
  for (const path of new Set(paths)) {
    try {
      if (path === '-') await read('standard input', stdin, false);
      else if (!statSync(path).isDirectory()) await read(path, createReadStream(path), false);
      else for (const file of [...filesBelow(path, seen, report)]) await read(file, createReadStream(file), true);
    } catch (error) {
      throw unreadable(Object(error).path ?? path, error);
    }
  }
  return sources;
}
