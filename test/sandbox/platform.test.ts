import { describe, expect, test } from 'vitest';
import { kinds } from '../../src/cluster/kinds.ts';
import { allowanceFor } from '../../src/sandbox/fix/allow-list.ts';
import { readManifests } from '../../src/sandbox/manifests.ts';
import { adaptObject, adaptPatch } from '../../src/sandbox/platform/adapt.ts';
import { adviceFor } from '../../src/sandbox/platform/advice.ts';
import { replaceImage } from '../../src/sandbox/platform/images.ts';
import { fitResources, resourceRules } from '../../src/sandbox/platform/resources.ts';
import { parsePlatformSettings, settingsAsAnnotations, settingsFor } from '../../src/sandbox/platform/settings.ts';
import { kubedrill } from '../support/program.ts';
import { shop } from '../support/shop.ts';

const DIGEST = `@sha256:${'a'.repeat(64)}`;
const parse = (text) => parsePlatformSettings({ images: [], pullSecrets: [], ...text });
const imagesOf = (...images) => parse({ images }).images;

describe('images', () => {
  test.for([
    ['node:22-alpine=registry.example/node:22-alpine', 'node:22-alpine', 'registry.example/node:22-alpine'],
    [
      'node:22-alpine=registry.example/node:22-alpine',
      'docker.io/library/node:22-alpine',
      'registry.example/node:22-alpine',
    ],
    ['docker.io/library/node:22-alpine=registry.example/n:1', 'node:22-alpine', 'registry.example/n:1'],
    ['node:22-alpine=registry.example:5000/a/b:v1', 'node:22.41.7-alpine', 'registry.example:5000/a/b:22.41.7-alpine'],
    [`node:22-alpine=registry.example/node${DIGEST}`, 'node:22-alpine', `registry.example/node${DIGEST}`],
    [`node:22-alpine=registry.example/node${DIGEST}`, 'node:20', 'registry.example/node:20'],
    ['node=registry.example/node', 'node:22-alpine', 'registry.example/node:22-alpine'],
    ['node:22-alpine=registry.example/node', 'node:22-alpine', 'registry.example/node:22-alpine'],
    ['node:22-alpine=docker.io/library/node:22-alpine', 'node:22-alpine', 'docker.io/library/node:22-alpine'],
    [
      'node:22-alpine=registry.example/node:22',
      'mirror.invalid/library/node:22-alpine',
      'mirror.invalid/library/node:22-alpine',
    ],
    ['node:22-alpine=registry.example/node:22', 'nodejs:22-alpine', 'nodejs:22-alpine'],
  ])('with %s, %s is %s', ([setting, image, expected]) => {
    const images = imagesOf(setting);
    expect(replaceImage(image, images)).toBe(expected);
    expect(replaceImage(expected, images)).toBe(expected);
  });

  test.for([
    [[], 'node:22-slim', true],
    [[], 'docker.io/library/node:lts-alpine', true],
    [[], 'registry.example/node:22-alpine', false],
    [[], 'someone/node:22', false],
    [['node:22-alpine=registry.example/node:22-alpine'], 'registry.example/node:22.1-alpine', true],
    [['node:22-alpine=registry.example/node:22-alpine'], 'registry.example/node:my-build', false],
    [['node:22-alpine=registry.example/node:22-alpine'], 'registry.example/other:22-alpine', false],
  ])('with %j, whether a fix may use %s: %s', ([setting, value, isAllowed]) => {
    const path = 'spec.template.spec.containers[api].image';
    const change = { value, path, known: [], baseline: { app: shop, images: imagesOf(...setting) ?? [] } };
    expect(allowanceFor('Deployment', path, shop).accepts(change)).toBe(isAllowed);
  });
});

describe('settings', () => {
  test.for([
    ['KUBEDRILL_IMAGES', 'registry.example', 'pairs of image names'],
    ['KUBEDRILL_IMAGES', 'node:22-alpine=', 'pairs of image names'],
    ['KUBEDRILL_IMAGES', 'node:22-alpine=https://registry.example/node', 'pairs of image names'],
    ['KUBEDRILL_IMAGES', 'node:22=a.example/node:22,node:22=b.example/node:22', 'two replacements'],
    ['KUBEDRILL_PULL_SECRETS', 'default/login', 'names of Secrets'],
    ['KUBEDRILL_PRIORITY_CLASS', 'Low_Priority', 'name of a PriorityClass'],
    ['KUBEDRILL_RUN_AS_USER', '0', 'above 0'],
  ])('%s=%s is refused before a cluster is looked for', async ([name, value, advice]) => {
    const { code, stderr } = await kubedrill(['setup', '--context', 'none'], { env: { [name]: value } });
    expect({ code, stderr }).toEqual({
      code: 2,
      stderr: expect.stringMatching(new RegExp(`${name} holds .*${advice}`)),
    });
  });

  test('what setup kept on the Namespace is read back, and a setting that is given wins', () => {
    const kept = parse({
      images: ['node=a.example/n', 'postgres=a.example/p'],
      pullSecrets: ['a', 'b'],
      runAsUser: '7',
    });
    const namespace = { metadata: { annotations: settingsAsAnnotations(kept) } };
    expect(settingsFor(namespace)).toEqual(kept);
    expect(settingsFor(namespace, parse({ runAsUser: '8' }))).toEqual({ ...kept, runAsUser: 8 });
  });

  test('a sandbox may have a name that YAML would read as a number', () => {
    expect(readManifests('sandbox', '123')[0].object.metadata.name).toBe('123');
  });
});

describe('resources', () => {
  const api = { resources: { requests: { cpu: '20m', memory: '64Mi' }, limits: { memory: '128Mi' } } };
  const quota = (hard) => [[], [{ spec: { hard } }]];
  const range = (item) => [[{ spec: { limits: [{ type: 'Container', ...item }] } }], []];

  test.for([
    [quota({ 'limits.cpu': '4' }), ['20m', '64Mi'], ['400m', '128Mi']],
    [quota({ 'limits.cpu': '100' }), ['20m', '64Mi'], ['1', '128Mi']],
    [quota({ 'limits.cpu': '200m' }), ['20m', '64Mi'], ['100m', '128Mi']],
    [range({ default: { cpu: '50m' } }), ['20m', '64Mi'], ['1', '128Mi']],
    [range({ max: { cpu: '300m', memory: '100Mi' } }), ['20m', '64Mi'], ['300m', '100Mi']],
    [range({ min: { cpu: '100m', memory: '200Mi' } }), ['100m', '200Mi'], [undefined, '200Mi']],
    [range({ maxLimitRequestRatio: { cpu: '4', memory: '1' } }), ['100m', '128Mi'], ['400m', '128Mi']],
  ])('under %j, api requests %j and is limited to %j', ([policies, wantedRequests, wantedLimits]) => {
    const rules = resourceRules(...policies, 9);
    const fitted = fitResources(api, rules);
    const { requests, limits } = fitted.resources;
    expect([requests.cpu, requests.memory]).toEqual(wantedRequests);
    expect([limits.cpu, limits.memory]).toEqual(wantedLimits);
    expect(fitResources(fitted, rules)).toEqual(fitted);
  });

  test('a quota on anything else asks for nothing', () => {
    expect(resourceRules(...quota({ pods: '10', 'requests.cpu': '2' }), 9)).toBeUndefined();
  });
});

describe('what is written', () => {
  const platform = {
    images: imagesOf('node=registry.example/node', 'postgres=registry.example/postgres'),
    pullSecrets: ['login'],
    priorityClass: 'batch',
    ids: { user: 5000, group: 6000 },
    resources: resourceRules([], [{ spec: { hard: { 'limits.cpu': '4' } } }], 9),
  };
  const patched = (type, body, changes) =>
    adaptPatch(kinds.deployments, { type, body }, { ...platform, ...changes }).body;

  test('on a plain cluster the shop is as it is shipped', () => {
    for (const { kind, object } of readManifests('shop')) expect(adaptObject(kind, object, {})).toEqual(object);
  });

  test('every pod of the shop follows the platform', () => {
    const specs = readManifests('shop')
      .map(({ kind, object }) => adaptObject(kind, object, platform).spec)
      .flatMap((spec) => (spec?.jobTemplate?.spec ?? spec)?.template?.spec ?? []);
    expect(specs).toHaveLength(Object.keys(shop.components).length);
    for (const spec of specs) {
      expect(spec).toMatchObject({
        imagePullSecrets: [{ name: 'login' }],
        priorityClassName: 'batch',
        securityContext: { runAsUser: 5000 },
        containers: [{ image: expect.stringMatching(/^registry\.example\//), resources: { limits: { cpu: '400m' } } }],
      });
    }
  });

  test('a patch of one container gets no limit that would undo a fault, unless its request needs one', () => {
    const only = (container) => patched('strategic', { containers: [container] }).containers[0];
    expect(only({ name: 'api', image: 'node:9' })).toEqual({ name: 'api', image: 'registry.example/node:9' });
    expect(only({ resources: { requests: { cpu: '3' } } }).resources.limits).toEqual({ cpu: '3' });
    expect(only({ resources: { limits: { cpu: '30m' } } }).resources.limits).toEqual({ cpu: '30m' });
  });

  test('a JSON patch follows it too, and root stays root', () => {
    const image = { op: 'replace', path: '/spec/template/spec/containers/0/image', value: 'node:9' };
    const user = { op: 'add', path: '/spec/template/spec/securityContext/runAsUser', value: 1000 };
    const root = { ...user, value: 0 };
    expect(patched('json', [image, user, root]).map(({ value }) => value)).toEqual([
      'registry.example/node:9',
      5000,
      0,
    ]);
    expect(patched('json', [user, root], { ids: 'assigned' })).toEqual([root]);
  });

  test('labels and data are never taken for fields', () => {
    const body = {
      metadata: { labels: { image: 'node' } },
      spec: { template: { spec: { nodeSelector: { image: 'node' } } } },
    };
    expect(patched('merge', body)).toEqual(body);
    const configMap = { data: { image: 'node' } };
    expect(adaptObject(kinds.configMaps, configMap, platform)).toEqual(configMap);
  });
});

test.for([
  ['Failed to pull image "a.example/node:22": pull access denied: no basic auth credentials', 'wants a login'],
  [
    'Failed to pull image "a.example/nod:22": failed to resolve reference: a.example/nod:22: not found',
    'no such image',
  ],
  ['Failed to pull image "node:22": dial tcp: lookup registry.invalid: no such host', 'Name a mirror'],
  ['pods "a" is forbidden: exceeded quota: platform', 'raise it'],
  ['no PriorityClass with name kubedrill-shop was found', 'KUBEDRILL_PRIORITY_CLASS'],
])('the advice for %j fits its cause', ([reason, advice]) => {
  expect(adviceFor(reason)).toContain(advice);
});
