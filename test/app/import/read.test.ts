import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { importFolder } from '../../../src/app/import/import.ts';
import { LIMITS } from '../../../src/app/import/limits.ts';
import { plainValue } from '../../../src/app/import/read/scalars.ts';
import { readApp } from '../../../src/app/read-app.ts';
import { kubedrill, scratchFolder } from '../../support/program.ts';
import { core, deployment, imported, importedWeb, refusal, service, WEB, yaml } from './support.ts';

const objects = [deployment('web'), service('web')];
const list = (kind, items, apiVersion = 'v1') => ({ apiVersion, kind, items });
const windows = `\uFEFF${WEB.replaceAll('\n', '\r\n')}`;

function folderWith(files) {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

test.for(
  Object.entries({
    'empty documents': `---\n# Source: a\n---\n${WEB}---\nnull\n---\n{}\n...\n`,
    'a List': yaml(list('List', objects)),
    'typed lists': yaml(
      list('DeploymentList', [{ ...objects[0], kind: undefined, apiVersion: undefined }], 'apps/v1'),
      list('ServiceList', [objects[1]]),
      list('SecretList', null),
    ),
    'JSON with tabs': JSON.stringify(list('List', objects), null, '\t'),
    'a JSON array': JSON.stringify(objects),
    "jq's output": objects.map((object) => JSON.stringify(object, null, 2)).join('\n'),
    'a byte-order mark and CRLF': windows,
    'UTF-16': Buffer.from(windows, 'utf16le'),
    'big-endian UTF-16': Buffer.from(windows, 'utf16le').swap16(),
    'joined files with byte-order marks': objects.map((object) => `\uFEFF---\n${yaml(object)}`).join(''),
    'each object twice': `${WEB}---\n${WEB}`,
    'empty fields': WEB.replace('containers:', 'volumes:\n      nodeSelector: ~\n      containers:'),
  }),
)('input with %s gives the same folder as a clean file', async ([, input]) => {
  expect((await imported(input)).written).toBe((await imported(WEB)).written);
});

test('unquoted values are read as kubectl reads them', () => {
  const written = '0644 0o17 1_000 1:30 089 1e3 0x1F y No 2020-01-01 .5 +1 1.10 0b11 1.2.3 ~'.split(' ');
  const read = [420, 15, 1000, '1:30', 89, 1000, 31, true, false, '2020-01-01', 0.5, 1, 1.1, 3, '1.2.3', null];
  expect(written.map(plainValue)).toEqual(read);
});

test('an alias is a copy, and of two equal keys the last wins, as in kubectl', async () => {
  const app = await imported(`${WEB}---
apiVersion: v1
kind: ConfigMap
metadata: { name: settings, labels: &base { a: base, b: base, pod-template-hash: x } }
data: { a: own, <<: [*base, { a: second, c: second }], b: own, d: first, d: last }`);
  expect(app.get('ConfigMap', 'settings')).toMatchObject({ metadata: { labels: { a: 'base', b: 'base' } } });
  expect(app.get('ConfigMap', 'settings').data).toEqual({
    a: 'base',
    b: 'own',
    c: 'second',
    d: 'last',
    'pod-template-hash': 'x',
  });
});

test("any text in a ConfigMap is the same when the app's folder is read", async () => {
  const pieces = [
    ...' \n\t\r#:-"\'|>\\a1é\u001b\u0085\u00a0\u2028\uFFFD\uFEFF',
    'yes',
    '0644',
    '1:30',
    '<<',
    '=',
    '---',
    '1e3',
    '1_0',
  ];
  const text = fc.array(fc.constantFrom(...pieces), { maxLength: 6 }).map((parts) => parts.join(''));
  const data = Object.fromEntries(
    (await fc.sample(text, { numRuns: 1500, seed: 1 })).map((value, index) => [`k${index}`, value]),
  );
  const json = JSON.stringify([...objects, core('ConfigMap', 'texts', { data })]);
  const ascii = json.replace(/[^ -~]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
  expect((await imported(ascii)).get('ConfigMap', 'texts').data).toEqual(data);
});

test('a folder is read with its subfolders, and what is no manifest is named', async () => {
  const folder = folderWith({
    'base/web.yml': yaml(objects[0]),
    'base/deep/service.JSON': JSON.stringify(objects[1]),
    'kustomization.yaml': 'resources: [base]',
    'Chart.yaml': 'apiVersion: v2\nname: web',
    'values.yaml': 'apiVersion: x',
    'compose.yaml': 'services: {}',
    '.git/broken.yaml': 'apiVersion: [',
    'README.md': 'apiVersion: [',
  });
  symlinkSync(folder, join(folder, 'base/loop'));
  const app = await imported('', { paths: [folder] });
  expect(app.written).toBe((await imported(WEB)).written);
  for (const name of ['kustomization.yaml', 'Chart.yaml', 'values.yaml', 'compose.yaml'])
    expect(app.printed).toContain(name);
});

test('a dump of a cluster gives the same objects as the manifests that it came from', async () => {
  const metadata = {
    ...{ namespace: 'prod', uid: '1', resourceVersion: '2', generation: 3, creationTimestamp: '2024-01-01T00:00:00Z' },
    managedFields: [{ manager: 'kubectl', fieldsV1: { 'f:spec': { 'k:{"name":"main"}': {} } } }],
    annotations: { 'kubectl.kubernetes.io/last-applied-configuration': '{"password":"hunter-22"}' },
  };
  const ownedBy = (kind) => ({ metadata: { ownerReferences: [{ apiVersion: 'v1', kind, name: 'web', uid: '1' }] } });
  const items = [
    core('Pod', 'web-1-a', ownedBy('ReplicaSet')),
    deployment('web-1', { kind: 'ReplicaSet', ...ownedBy('Deployment') }),
    { ...core('Job', 'report-1', ownedBy('CronJob')), apiVersion: 'batch/v1' },
    { ...deployment('web', { metadata }), status: { replicas: 1 } },
    service('web', { metadata, clusterIP: '10.0.0.1', clusterIPs: ['10.0.0.1'], ipFamilies: ['IPv4'] }),
    service('kubernetes', { selector: undefined }),
    core('ConfigMap', 'kube-root-ca.crt'),
    core('ServiceAccount', 'default'),
    core('PersistentVolumeClaim', 'data-db-0'),
    core('Secret', 'sh.helm.release.v1.web.v1', { type: 'helm.sh/release.v1', data: { release: 'AAAA' } }),
  ];
  const app = await imported(yaml(list('List', items)));
  expect(app.written).toBe((await imported(WEB)).written);
  for (const { kind, metadata } of items) expect(app.printed).toContain(`${kind.toLowerCase()}/${metadata.name}`);
  expect(app.printed).not.toContain('hunter-22');
});

test('old versions are brought up to date, and unknown fields are named', async () => {
  const old = deployment('web', { spec: { selector: undefined, rollbackTo: { revision: 1 }, replica: 2 } });
  const app = await imported(yaml({ ...old, apiVersion: 'extensions/v1beta1' }, service('web')));
  expect(app.written).toBe((await imported(WEB)).written);
  expect(app.printed).toContain('apiVersion: extensions/v1beta1 -> apps/v1');
  expect(app.printed).toContain('spec.replica (Did you mean "replicas"?)');
});

const secret = (lines) => `apiVersion: v1\nkind: Secret\nmetadata: { name: db }\nstringData:\n  ${lines}\n`;

test.for([
  [secret('password: "hunter22\n'), /:\d: invalid YAML: a quote/],
  [secret('password: *hunter22'), /:5: this alias has no anchor/],
  [secret('password: @hunter22'), /:5: invalid YAML: .* in quotes/],
  [secret('password: "\\hunter22"'), /:5: invalid YAML: a backslash/],
  [secret('password: hunter22: x'), /:5: invalid YAML/],
  [secret('password: |hunter22'), /:5: invalid YAML/],
  [secret('password: [hunter22]'), /:5: secret\/db: stringData.password must be text/],
  [secret('{ password:hunter22 }'), /:5: secret\/db: stringData has a key with characters/],
  [secret('password:hunter22'), /:4: secret\/db: stringData must be a mapping/],
  [`// web\n${JSON.stringify(objects, null, 2)}`, /:1: a Markdown fence or a \/\/ comment/],
  [WEB.replaceAll('run: web', 'run: two words'), /:12: deployment\/web: the label run must be/],
  [WEB.replace('name: web', 'name: web\n  namespace: $NAMESPACE'), /:5: deployment\/web: the namespace must be/],
  ['password=hunter22', /:1: this is not a Kubernetes manifest/],
  [WEB.replace('  name: web', '\tname: web'), /:4: invalid YAML: a tab/],
  [WEB.replace('kind: Deployment\n', ''), /:1: this object has no kind/],
  [WEB.replace('Deployment', 'deployment'), /:2: Kubernetes has no kind "deployment". Did you mean "Deployment"/],
  [WEB.replace('name: web', 'name: ../web'), /:4: Deployment: metadata.name must be/],
  [WEB.replace('name: web', 'name: synthetic-customer'), /:4: .* a sandbox uses this name itself/],
  [WEB.replace('run: web', 'run: other'), /:6: deployment\/web: spec.selector does not match/],
  [WEB.replace('spec:', 'spec:\n  replicas: "2"'), /:6: deployment\/web: spec.replicas must be a whole number/],
  [WEB.replace(/image: .*/, 'image: $IMAGE'), /:16: .* is a placeholder/],
  [WEB.replace(/image: .*/, 'resources: { limits: { memory: 1GB } }'), /:16: .*limits.memory must be a quantity/],
  [WEB.replace(/image: .*/, 'image: {{ .Values.image }}'), /:16: this is a Helm template/],
  [WEB.replace(/image: .*/, 'image: "{{ .Values.image }}"'), /:16: this is a Helm template/],
  [`{{- if .Values.enabled }}\n${WEB}{{- end }}`, /:1: this is a Helm template/],
  [`${WEB}---\n${yaml(service('web', { port: 81 }))}`, /:28: service\/web is also at standard input:18/],
  [
    yaml(...['a', 'b'].map((namespace, port) => service('web', { port: port + 1, metadata: { namespace } }))),
    /namespaces a and b/,
  ],
  [
    yaml(deployment('web'), deployment('web', { kind: 'StatefulSet' })),
    /statefulset\/web has the name of deployment\/web/,
  ],
  [Buffer.from([...Buffer.from('a: b\nc: '), 0xe9, 0x0a]), /:2: this is neither UTF-8 nor UTF-16/],
])('bad input %# gets its line and cause, and no value', async ([input, message]) => {
  const said = await refusal(input);
  expect(said).toMatch(/^standard input:\d+: /);
  expect(said).toMatch(message);
  expect(said).not.toContain('unter22');
});

const bomb = [...'bcdefghij'].map((name, index) => `${name}: &${name} [${Array(9).fill(`*${'abcdefghi'[index]}`)}]`);
const many = (count, make) => JSON.stringify(Array.from({ length: count + 1 }, (_, index) => make(`n${index}`)));

test.for([
  ['nothing', '# empty', /holds no Kubernetes objects/],
  ['no workload', yaml(service('web')), /no Deployment, StatefulSet or CronJob/],
  ['an alias bomb', ['a: &a [x]', ...bomb].join('\n'), /aliases repeat too much/],
  [
    'a long text with many aliases',
    `a: &a ${'x'.repeat(1e6)}\nb: [${Array(99).fill('*a')}]`,
    /aliases repeat too much/,
  ],
  ['an alias in itself', 'a: &a [*a]', /nested more than 100/],
  ['deep nesting', '['.repeat(1e6), /nested more than 100/],
  ['too many objects', many(LIMITS.objects, (name) => core('ConfigMap', name)), /more than 5000 objects/],
  ['too many workloads', many(LIMITS.workloads, deployment), /more than 100 workloads/],
  ['a long list', yaml(deployment('web', { container: { args: Array(2001).fill('a') } })), /more than 2000 entries/],
])('%s is refused', async ([, input, message]) => {
  expect(await refusal(input)).toMatch(message);
});

test('endless input is refused at the limit', async () => {
  let mebibytes = 0;
  async function* endless() {
    while (++mebibytes) yield Buffer.alloc(2 ** 20, '#');
  }
  const options = { name: 'billing', check: [], out: join(scratchFolder(), 'app') };
  await expect(importFolder(['-'], options, endless())).rejects.toThrow('larger than 10 MiB');
  expect(mebibytes).toBe(LIMITS.mebibytes + 1);
});

test('the manual states each limit', () => {
  const page = readFileSync('docs/import.md', 'utf8').split('## Limits')[1].replaceAll(',', '');
  for (const limit of Object.values(LIMITS)) expect(page).toMatch(new RegExp(`\\| ${limit}\\b`));
});

test('nothing is overwritten, and a failed import leaves nothing', async () => {
  const folder = folderWith({ 'app/mine.txt': 'mine', file: 'mine' });
  symlinkSync(join(folder, 'nowhere'), join(folder, 'link'));
  for (const name of ['app', 'file', 'link']) {
    expect(await refusal(WEB, { out: join(folder, name) })).toContain('import overwrites nothing');
  }
  expect(await refusal(WEB, { out: join(folder, 'file/app') })).toContain('cannot be written');
  await refusal(WEB, { out: join(folder, 'new/app'), check: ['http://other/'] });
  expect(readdirSync(folder, { recursive: true }).sort()).toEqual(['app', 'app/mine.txt', 'file', 'link']);

  mkdirSync(join(folder, 'empty'));
  await imported(WEB, { out: join(folder, 'empty') });
  expect(readdirSync(folder).sort()).toEqual(['app', 'empty', 'file', 'link']);
});

test.for([
  [{ name: 'shop' }, '--name "shop" is the name of the built-in app'],
  [{ name: 'Billing' }, 'lower-case'],
  [{ name: 'a'.repeat(41) }, 'more than 40 characters'],
  [{ paths: ['missing.yaml'] }, 'missing.yaml: there is no such file'],
  [{ check: [] }, 'The app has web:80'],
  [{ check: ['web'] }, 'write it as http://SERVICE:PORT/PATH'],
  [{ check: ['http://wbe/'] }, 'Did you mean "web"?'],
  [{ check: ['http://web.example.invalid/'] }, 'is not a Service'],
  [{ check: ['https://web/'] }, 'no TCP port 443. The app has web:80'],
  [{ check: ['tcp://web'] }, 'needs a port'],
  [{ check: ['http://me:pw@web/'] }, 'may not hold a login'],
  [{ check: Array(11).fill('http://web/') }, 'at most 10 checks'],
])('the options %j are refused', async ([options, message]) => {
  expect(await refusal(WEB, options)).toContain(message);
});

test("a check may use any of a Service's names", async () => {
  const check = ['http://web.prod/a?b=c', 'http://WEB.prod.svc.cluster.local.:80/b', 'tcp://web.prod.svc:80'];
  const { checks } = readApp((await imported(WEB, { check })).out);
  expect(checks.map(({ url }) => url)).toEqual(['http://web/a?b=c', 'http://web/b', 'tcp://web:80']);
});

test("a workload may have the name of one of the folder's own files or policies", async () => {
  const names = ['app', 'network', 'secrets', 'config', 'dns', 'egress', 'listed-egress', '2048'];
  const app = await importedWeb(
    {},
    ...names.map((name) => deployment(name, { container: { ports: [{ containerPort: 8080 }] } })),
  );
  expect(Object.keys(readApp(app.out).components)).toEqual(expect.arrayContaining(names));
  expect(app.objects.filter(({ kind }) => kind === 'NetworkPolicy')).toHaveLength(names.length + 3);
});

test('the program imports from a pipe, and prints no control character of the input', async () => {
  const cwd = scratchFolder();
  const odd = { apiVersion: 'a.invalid/v1', kind: 'Thing', metadata: { name: 'a\u001b[2J\nWrote' } };
  const args = ['import', '-', '--name', 'billing', '--check', 'http://web/', '--out', 'apps/billing'];
  const { code, stdout } = await kubedrill(args, { cwd, lines: [WEB, '---', JSON.stringify(odd)] });
  expect(code).toBe(0);
  expect(stdout).toContain('thing/a^[[2J Wrote');
  expect(stdout).toContain('kubedrill setup --context CONTEXT --app billing');
  expect(existsSync(join(cwd, 'apps/billing/app.yaml'))).toBe(true);
  expect(await kubedrill(args, { cwd, lines: [WEB] })).toMatchObject({ code: 2, stdout: '' });
});
