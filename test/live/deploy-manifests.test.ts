import { expect, test } from 'vitest';
import { parseAllDocuments } from 'yaml';
import { readManifests } from '../../src/sandbox/manifests.ts';
import { adminKubectl } from './access.ts';
import { customize } from './deploy/customize.ts';

const render = (folder) => parseAllDocuments(adminKubectl('kustomize', folder)).map((document) => document.toJS());
const ofKind = (objects, kind) => objects.filter((object) => object.kind === kind);

test('by default, only namespaces and PriorityClasses are cluster-wide', () => {
  const clusterWide = render('manifests').filter(({ metadata }) => !metadata.namespace);
  expect(clusterWide.map(({ kind }) => kind)).toEqual(['Namespace', 'Namespace', 'PriorityClass', 'PriorityClass']);
});

test('Kustomize and `kubedrill setup` give the same guards and rights, in a second sandbox too', () => {
  const objects = render(customize({ components: ['node-drills'], sandboxes: ['kubedrill-1', 'kubedrill-2'] }));
  const fromSetup = ['cluster', 'node-drills', 'sandbox'].flatMap((folder) => readManifests(folder));
  for (const { object } of [...fromSetup, ...readManifests('sandbox', 'kubedrill-2')]) {
    expect(objects).toContainEqual(object);
  }
});

test("the reaper gets the bot's list of sandboxes, and neither its tokens nor its database", () => {
  const objects = render(customize({ sandboxes: ['kubedrill-1', 'kubedrill-2'] }));
  const [settings] = ofKind(objects, 'ConfigMap');
  expect(settings.data).toEqual({ KUBEDRILL_CONTEXT: 'in-cluster', KUBEDRILL_SANDBOXES: 'kubedrill-1,kubedrill-2' });
  const fromSettings = { configMapRef: { name: settings.metadata.name } };
  expect(ofKind(objects, 'Deployment')[0].spec.template.spec.containers[0].envFrom).toContainEqual(fromSettings);

  const reaper = ofKind(objects, 'CronJob')[0].spec.jobTemplate.spec.template.spec;
  expect(reaper.containers[0].envFrom).toEqual([fromSettings]);
  expect(reaper.volumes).toBeUndefined();
});

test('a second sandbox can be scraped as well', () => {
  const objects = render(customize({ components: ['monitoring'], sandboxes: ['kubedrill-1', 'kubedrill-2'] }));
  const second = objects.filter(({ metadata }) => metadata.namespace === 'kubedrill-2');
  expect(second.map(({ kind, metadata }) => `${kind}/${metadata.name}`)).toEqual(
    expect.arrayContaining(['PodMonitor/shop', 'NetworkPolicy/allow-prometheus']),
  );
});
