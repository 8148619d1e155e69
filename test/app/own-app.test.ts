import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { suspectsIn } from '../../src/app/app.ts';
import { podSelectorOf } from '../../src/app/pod-selector.ts';
import { waitsForPolicies } from '../../src/app/policy-wait.ts';
import { readApp } from '../../src/app/read-app.ts';
import { componentOfPod, podTemplateOf, workloadOf } from '../../src/app/workloads.ts';
import { readVerified } from '../../src/catalog/verified.ts';
import { labelMatcher } from '../../src/cluster/selectors.ts';
import { SAMPLE_APP, sampleApp, WITH_ROOT } from '../support/sample-app.ts';

const app = readApp(SAMPLE_APP);
const podOf = (of, name) => podTemplateOf(workloadOf(of, name)).spec;

test('a folder of format 1 opens whole', () => {
  expect(suspectsIn(app)).toEqual(['backend', 'frontend', 'store']);
  expect(app.components.store).toMatchObject({
    selector: 'app.kubernetes.io/component=store',
    aliases: ['redis', 'redis-server'],
  });
  expect(app.components['synthetic-customer']).toMatchObject({ calls: ['frontend'], startOrder: 4 });
  expect(app.overview).toBe('synthetic-customer → frontend; backend → store; frontend → backend');
  expect(Object.keys(app.fixes.settings)).toEqual(['REDIS_HOST', 'API_URL']);
  expect(readVerified(app)).toEqual({
    'image-tag/frontend': { page: 'errors' },
    'scaled-to-zero/store': { page: 'errors' },
  });
  expect(JSON.stringify(app)).not.toMatch(/\bshop\b|checkout/i);
});

test('a folder reads the same as Windows saves it', () => {
  const saved = readdirSync(SAMPLE_APP).map((name) => [
    name,
    Buffer.from(`\ufeff${readFileSync(`${SAMPLE_APP}/${name}`, 'utf8').replaceAll('\n', '\r\n')}`, 'utf16le'),
  ]);
  const copy = sampleApp(Object.fromEntries(saved));
  expect({ ...copy, folder: SAMPLE_APP }).toEqual(app);
  expect(readVerified(copy)).toEqual(readVerified(app));
});

test('YAML in a manifest means what it means to kubectl', () => {
  const manifest =
    'apiVersion: v1\nkind: ConfigMap\nmetadata: {name: more}\nimmutable: yes\nmode: 0644\ndata: {day: 2030-01-01, at: 12:30}';
  expect(sampleApp({ 'more.yml': `---\n${manifest}\n---\n` }).objects).toContainEqual(
    expect.objectContaining({ immutable: true, mode: 0o644, data: { day: '2030-01-01', at: '12:30' } }),
  );
});

test("each of the team's pods has a low priority, and waits for its NetworkPolicies", () => {
  for (const name of suspectsIn(app)) {
    expect(podOf(app, name).priorityClassName).toBe('kubedrill-practice');
    expect(waitsForPolicies(podOf(app, name))).toBe(true);
  }
});

test('only a component that needs root may be root, and it gets no raw sockets', () => {
  const withRoot = sampleApp(WITH_ROOT);
  const { securityContext, containers } = podOf(withRoot, 'frontend');
  expect(securityContext.runAsNonRoot).toBeUndefined();
  expect(containers[0].securityContext).toEqual({
    allowPrivilegeEscalation: false,
    capabilities: { drop: ['NET_RAW'] },
  });
  expect(podOf(withRoot, 'backend')).toEqual(podOf(app, 'backend'));
});

describe('is refused with its file, line and cause', () => {
  const inPod = (line) => ({ 'store.yaml': ['      automountService', `      ${line}\n      automountService`] });
  const object = (apiVersion, kind, rest = '', name = 'more') => ({
    'more.yaml': `apiVersion: ${apiVersion}\nkind: ${kind}\nmetadata: {name: ${name}}\n${rest}`,
  });
  const egress = (rule) => object('networking.k8s.io/v1', 'NetworkPolicy', `spec:\n  egress:\n    - ${rule}`);
  const inAppFile = (...pair) => ({ 'app.yaml': pair });

  test.for([
    [inPod('hostNetwork: true'), /store\.yaml:62: spec\.template\.spec\.hostNetwork: is never allowed/],
    [inPod('hostPID: yes'), /hostPID: is never allowed/],
    [inPod('nodeName: one'), /nodeName: is not allowed/],
    [inPod('volumes: [{name: a, hostPath: {path: /}}]'), /volumes\[0\]\.hostPath: is never allowed/],
    [inPod('volumes: [{name: a, nfs: {server: files.invalid}}]'), /volumes\[0\]\.nfs: .* outside the sandbox/],
    [inPod('volumes: {name: a}'), /store\.yaml:\d+: spec: has a field of the wrong form/],
    [inPod('initContainers: [{name: a, image: b}]'), /initContainers\[0\]\.resources: needs limits\.memory/],
    [{ 'store.yaml': ['allowPrivilegeEscalation: false', 'privileged: true'] }, /:56: .*privileged: is never allowed/],
    [{ 'store.yaml': ['containerPort: 6379', 'hostPort: 6379'] }, /hostPort: is never allowed/],
    [
      { 'store.yaml': ['tcpSocket:\n', 'tcpSocket:\n              host: prod.invalid\n'] },
      /tcpSocket\.host: .* outside/,
    ],
    [{ 'store.yaml': ['  accessModes', '  volumeName: real\n        accessModes'] }, /volumeName: .* real data/],
    [{ 'store.yaml': ['clusterIP: None', 'type: LoadBalancer'] }, /spec\.type: must be ClusterIP/],
    [{ 'store.yaml': ['clusterIP: None', 'externalIPs: [192.0.2.1]'] }, /externalIPs: .* outside/],
    [{ 'store.yaml': ['  name: store\n', '  name: store\n  namespace: production\n'] }, /:5: metadata\.namespace/],
    [{ 'store.yaml': ['  name: store\n', '  name: backend\n'] }, /the folder already has a workload backend/],
    [{ 'store.yaml': ['  name: store\n', '  name: cache\n'] }, /cache must be listed under "components"/],
    [{ 'store.yaml': ['replicas: 1', 'replicas: [1'] }, /store\.yaml:\d+: invalid YAML/],
    [egress('{}'), /more\.yaml:6: spec\.egress\[0\]: leads out of the sandbox/],
    [egress('to: [{ipBlock: {cidr: 192.0.2.0/24}}]'), /leads out/],
    [egress('to: [{podSelector: {}, namespaceSelector: {}}]'), /leads out/],
    [egress('ports: [{port: 53, endPort: 9000}]'), /leads out/],
    [object('networking.k8s.io/v1', 'NetworkPolicy', '', 'default-deny'), /a name that the sandbox uses itself/],
    [object('rbac.authorization.k8s.io/v1', 'Role'), /more\.yaml:2: kind: Role is not allowed/],
    [object('batch/v1beta1', 'CronJob'), /apiVersion: must be batch\/v1/],
    [{ 'more.yaml': 'replicas: 2' }, /more\.yaml:1: a manifest needs apiVersion, kind and metadata\.name/],
    [inAppFile('format: 1', 'format: 2'), /app\.yaml:2: format: .* a newer kubedrill/],
    [inAppFile('name: guestbook', 'name: shop'), /name: is the name of the built-in app/],
    [inAppFile('components:\n', 'components:\n  mail:\n'), /app\.yaml:10: components\.mail: no Deployment/],
    [inAppFile('http://guestbook/\n', 'http://gestbook/\n'), /checks\[0\]\.url: .* Did you mean "?guestbook/],
    [inAppFile('http://guestbook/\n', 'https://prod.invalid/\n'), /"prod\.invalid" is not a Service/],
    [inAppFile('http://guestbook/\n', 'http://guestbook:81/\n'), /does not have this port\. It has 80/],
    [inAppFile('http://guestbook/\n', 'http://me:pw@guestbook/\n'), /may not hold a login/],
    [inAppFile('http://guestbook/\n', 'tcp://redis\n'), /needs a port/],
  ])('%j', ([edits, problem]) => {
    expect(() => sampleApp(edits)).toThrow(problem);
  });
});

test('each selector finds only its own pods, even where one workload has all the labels of another', () => {
  const workload = (kind, name, labels) => ({ kind, metadata: { name }, spec: { template: { metadata: { labels } } } });
  const objects = [
    workload('Deployment', 'pay', { app: 'pay' }),
    workload('Deployment', 'pay-canary', { app: 'pay', track: 'canary' }),
    workload('Job', 'migrate', { app: 'pay' }),
    workload('Deployment', 'mail-v1', { app: 'mail', version: 'v1' }),
    workload('Deployment', 'mail-v2', { app: 'mail', version: 'v2' }),
    workload('Deployment', 'search-v1', { app: 'search', version: 'v1' }),
  ];
  const labelsOf = ({ kind, spec }) => ({
    ...spec.template.metadata.labels,
    ...(kind === 'Job' && { 'job-name': 'x' }),
  });
  for (const object of objects.filter(({ kind }) => kind !== 'Job')) {
    const selects = labelMatcher(podSelectorOf(object, objects));
    expect(objects.filter((each) => selects(labelsOf(each)))).toEqual([object]);
  }
});

test('where two workloads have the same labels, a pod belongs to its owner', () => {
  const components = { blue: { selector: 'app=pay' }, green: { selector: 'app=pay' } };
  const ownerReferences = [{ kind: 'ReplicaSet', name: 'green-7d9f8', controller: true }];
  expect(componentOfPod({ components }, { metadata: { labels: { app: 'pay' }, ownerReferences } })).toBe('green');
  expect(componentOfPod({ components }, { metadata: { labels: { app: 'other' } } })).toBeUndefined();
});
