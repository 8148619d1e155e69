import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';
import { expect, test as plainTest } from 'vitest';
import { loadRecording, pruneSharedValues, saveRecording } from '../../src/cluster/recording-file.ts';
import { anonymize } from '../../src/kubectl/anonymize.ts';

const recording = await loadRecording('drills/recordings/false-alarm.json.br');

/** Each test gets a saved copy in a folder of its own. */
const test = plainTest.extend<{ folder: string }>({
  async folder({ task }, use) {
    const folder = mkdtempSync(join(tmpdir(), `kubedrill-${task.id}-`));
    await saveRecording(join(folder, 'a.json.br'), recording);
    await use(folder);
    rmSync(folder, { recursive: true });
  },
});

function rewrite(file: string, change: (text: string) => string): void {
  const text = change(brotliDecompressSync(readFileSync(file)).toString());
  writeFileSync(file, brotliCompressSync(text, { params: { [constants.BROTLI_PARAM_QUALITY]: 1 } }));
}

test('a saved recording loads as it was', async ({ folder }) => {
  expect(await loadRecording(join(folder, 'a.json.br'))).toEqual(recording);
});

test('what recordings have in common is stored once, and pruned with the last of them', async ({ folder }) => {
  const shared = readdirSync(join(folder, 'shared'));
  expect(shared).not.toEqual([]);
  await saveRecording(join(folder, 'b.json.br'), recording);
  rmSync(join(folder, 'a.json.br'));
  await pruneSharedValues(folder);
  expect(readdirSync(join(folder, 'shared'))).toEqual(shared);
  rmSync(join(folder, 'b.json.br'));
  await pruneSharedValues(folder);
  expect(readdirSync(join(folder, 'shared'))).toEqual([]);
});

test.for<[string, (file: string) => void, string]>([
  ['missing', (file) => rmSync(file), 'is missing or damaged'],
  ['cut short', (file) => writeFileSync(file, readFileSync(file).subarray(0, 500)), 'is missing or damaged'],
  ['edited', (file) => rewrite(file, (text) => text.replace('Running', 'Pending')), 'its checksum is wrong'],
  ['without its shared files', (file) => rmSync(join(file, '../shared'), { recursive: true }), 'verify --record'],
  ['of a later format', (file) => rewrite(file, (text) => text.replace(/\d+/, '99')), 'has format 99'],
])('a recording that is %s is refused', async ([, damage, message], { folder }) => {
  damage(join(folder, 'a.json.br'));
  await expect(loadRecording(join(folder, 'a.json.br'))).rejects.toThrow(message);
});

const replaceWith = (content: string) => (file: string) => rewrite(file, () => content);

test.for<[string, (file: string) => void, string]>([
  ['is not JSON', replaceWith('{'), 'JSON'],
  ['holds null', replaceWith('null'), 'it has no valid format version'],
  ['has no version', replaceWith('{}'), 'it has no valid format version'],
  ['has version 0', replaceWith('{"version":0}'), 'it has no valid format version'],
  ['has text for a version', replaceWith('{"version":"2"}'), 'it has no valid format version'],
  ['has only a version', replaceWith('{"version":1}'), 'its checksum is wrong'],
])('a file that %s is named, with the cause, by a load and by a prune', async ([, damage, cause], { folder }) => {
  const file = join(folder, 'a.json.br');
  const shared = readdirSync(join(folder, 'shared'));
  damage(file);
  for (const read of [() => loadRecording(file), () => pruneSharedValues(folder)]) {
    const { message } = await read().catch((error) => error);
    expect(message).toContain(`The recording ${file} is missing or damaged`);
    expect(message).toContain(cause);
  }
  expect(readdirSync(join(folder, 'shared'))).toEqual(shared);
});

test('a later format needs a newer kubedrill, whatever else the file holds', async ({ folder }) => {
  const file = join(folder, 'a.json.br');
  replaceWith('{"version":2,"parts":[]}')(file);
  await expect(loadRecording(file)).rejects.toThrow(
    `The recording ${file} has format 2, so it needs a newer kubedrill. This one reads formats up to 1.`,
  );
});

test.for<[string, object]>([
  ['namespace', { namespace: undefined }],
  ['recordedAt', { recordedAt: 'yesterday' }],
  ['ownRules', { ownRules: {} }],
  ['tables.pods', { tables: { pods: { value: { columnDefinitions: [], rows: [{ cells: [] }] } } } }],
  ['containers.a/b.log', { containers: { 'a/b': { log: 'text' } } }],
  ['sources.code', { sources: {} }],
])('a recording with a right checksum and a wrong %s is refused', async ([field, change], { folder }) => {
  const file = join(folder, 'a.json.br');
  await saveRecording(file, { ...recording, ...change });
  await expect(loadRecording(file)).rejects.toThrow(
    `${file} is missing or damaged (its ${field} is missing or has the wrong form)`,
  );
});

test('a load keeps the fields that the schema does not list, in their order', async ({ folder }) => {
  const saved = { faultMark: '2026-01-31T09:00:00Z', ...recording };
  await saveRecording(join(folder, 'a.json.br'), saved);
  expect(JSON.stringify(await loadRecording(join(folder, 'a.json.br')))).toBe(JSON.stringify(saved));
});

test.for<[string, (file: string) => void, string]>([
  ['cut short', (file) => writeFileSync(file, readFileSync(file).subarray(0, 50)), 'cannot be read'],
  ['edited', replaceWith('other'), 'does not match its name'],
])('a shared value that is %s is named', async ([, damage, cause], { folder }) => {
  const [name] = readdirSync(join(folder, 'shared'));
  damage(join(folder, 'shared', name));
  await expect(loadRecording(join(folder, 'a.json.br'))).rejects.toThrow(`(shared/${name} ${cause}`);
});

plainTest.each([
  [`open ${tmpdir()}/kubedrill-cluster-1/node-1/log: denied`, 'open /var/lib/node-1/log: denied'],
  [`exec ${homedir()}/bin/runc`, 'exec /var/lib/bin/runc'],
  ['overlay / overlay rw,lowerdir=/a/1:/a/2,upperdir=/a/3 0 0', 'overlay / overlay rw,lowerdir=...,upperdir=... 0 0'],
  ['Linux db-0 6.8.0-31-acme #31-Acme SMP Sat x86_64 GNU/Linux\n', 'Linux db-0 6.8.0 #1 SMP x86_64 GNU/Linux\n'],
  ['6.8.0-31-acme\n', '6.8.0\n'],
  ['touch /tmp/out-of-rotation', 'touch /tmp/out-of-rotation'],
])('%j is published as %j', (text, published) => {
  expect(anonymize({ ...recording, serverVersion: text }).serverVersion).toBe(published);
});
