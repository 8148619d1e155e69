import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { ApiError } from '../../src/cluster/cluster.ts';
import { kinds } from '../../src/cluster/kinds.ts';
import { runKubectl } from '../../src/kubectl/kubectl.ts';
import { LIST_ENV, withoutSecrets } from '../../src/kubectl/secrets.ts';
import { secret, shopCluster } from '../support/shop-objects.ts';
import { SEEDED } from './seeded.ts';

const VALUE = 'correct/horse+battery';
const MASK = '<redacted: 21 bytes>';

/** A cluster with a Secret, and pods that print `printed`. */
function holding(value, printed = '', extras = []) {
  const cluster = shopCluster([secret('login', { token: value }, { annotations: { copy: value } }), ...extras], {
    logs: async (_, { limitBytes }) => printed.slice(0, limitBytes),
    exec: async () => ({ stdout: printed, stderr: printed, exitCode: 0 }),
    table: async (kind, { name } = {}) => ({
      columnDefinitions: [{ name: 'Name', type: 'string', format: 'name', priority: 0 }],
      rows: (name ? [await cluster.get(kind, name)] : await cluster.list(kind)).map((object) => ({
        cells: [object.metadata.name],
        object,
      })),
    }),
    watch: async (kind) => (await cluster.table(kind)).rows.map((row) => ({ type: 'MODIFIED', row })),
    cached: (kind) => cluster.list(kind),
  });
  return cluster;
}

function expectMasked(text) {
  expect(text).toContain(MASK);
  expect(text).not.toContain(VALUE);
  expect(text).not.toContain(btoa(VALUE));
}

test.each([
  ['get', 'login'],
  ['list'],
  ['table'],
  ['watch', {}],
  ['create', secret('new', { token: VALUE })],
  ['patch', 'login', { type: 'merge', body: {} }],
])('%s gives the length of a value, not the value', async (method, ...request) => {
  expectMasked(JSON.stringify(await withoutSecrets(holding(VALUE))[method](kinds.secrets, ...request)));
});

test('Secrets are not handed out from the mirror', async () => {
  expect(await withoutSecrets(holding(VALUE)).cached(kinds.secrets)).toBeUndefined();
});

test.each([
  'get secrets -o yaml',
  "get secret login -o jsonpath='{.data.token}'",
  "get secret login -o jsonpath='{.data.token}' | base64 -d",
  'get secrets -o custom-columns=TOKEN:.data.token,COPY:.metadata.annotations.copy',
  'logs db-0',
  'exec db-0 -- ps',
])('%s shows no value', async (line) => {
  const { output } = await runKubectl(line, { cluster: holding(VALUE, `token ${VALUE}\n`), access: 'read' });
  expectMasked(output);
});

test("the server's complaint about a write does not quote the Secret", async () => {
  const message = `Invalid value: "{"data":{"token":"${btoa(VALUE)}"}}": cannot unmarshal`;
  const cluster = shopCluster([], { patch: () => Promise.reject(new ApiError(422, 'Invalid', message)) });
  await expect(withoutSecrets(cluster).patch(kinds.secrets, 'login', {})).rejects.toMatchObject({
    status: 422,
    message: 'Invalid value: <redacted>: cannot unmarshal',
  });
});

test('any value is masked in logs and in both streams of exec: plain, in a URL, and in base64', async () => {
  const values = fc.string({ minLength: 8, unit: fc.constantFrom(...'aZ9$&/+=.*\\"é') });
  const spelling = fc.constantFrom(String, encodeURIComponent, (value) => Buffer.from(value).toString('base64'));
  const property = fc.asyncProperty(values, spelling, async (value, spell) => {
    const cluster = withoutSecrets(holding(value, `one ${spell(value)} two ${spell(value)}`));
    const { stdout, stderr } = await cluster.exec('db-0', 'db', ['ps']);
    const mask = `<redacted: ${Buffer.byteLength(spell(value))} bytes>`;
    expect([await cluster.logs('db-0'), stdout, stderr]).toEqual(Array(3).fill(`one ${mask} two ${mask}`));
  });
  await fc.assert(property, { ...SEEDED, numRuns: 100 });
});

test.each([
  ['a value that was stored with a line end', `${VALUE}\n`, VALUE, {}, MASK],
  ['a value that holds another', 'first-password-and-more', 'first-password-and-more', {}, '<redacted: 23 bytes>'],
  ['a log that is cut inside a value', VALUE, `is ${VALUE}`, { limitBytes: 12 }, 'is <redacted'],
  ['a short value, which is also a word', 'shop', 'the shop is up', {}, 'the shop is up'],
])('logs with %s', async (_, value, printed, options, shown) => {
  expect(await withoutSecrets(holding(value, printed)).logs('db-0', options)).toBe(shown);
});

test('variables are masked by where they come from, even when the Secret has changed or the value is short', async () => {
  const fromSecret = (name) => ({ name, valueFrom: { secretKeyRef: { name: 'gone', key: name } } });
  const env = [
    fromSecret('PIN'),
    { name: 'LOGIN', value: 'me:$(PIN)' },
    { name: 'URL', value: '//$(LOGIN)' },
    { name: 'DB_HOST', value: 'db' },
  ];
  const containers = [{ name: 'main', env, envFrom: [{ prefix: 'DB_', secretRef: { name: 'gone' } }] }];
  const variables = [
    ['PIN=1234', 'PIN=<redacted: 4 bytes>'],
    ['LOGIN=me:1234', 'LOGIN=<redacted: 7 bytes>'],
    ['URL=//me:1234', 'URL=<redacted: 9 bytes>'],
    ['DB_KEY=two\nlines', 'DB_KEY=<redacted: 9 bytes>'],
    ['DB_HOST=db', 'DB_HOST=db'],
    ['HOME=/', 'HOME=/'],
  ];
  const pod = { kind: 'Pod', metadata: { name: 'own' }, spec: { containers } };
  const cluster = withoutSecrets(holding(VALUE, variables.map(([real]) => real).join('\0'), [pod]));
  const { stdout } = await cluster.exec('own', 'main', LIST_ENV);
  expect(stdout.split('\0')).toEqual(variables.map(([, shown]) => shown));
});
