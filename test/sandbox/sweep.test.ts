import { describe, expect, test } from 'vitest';
import { kinds } from '../../src/cluster/kinds.ts';
import { endingHungPods } from '../../src/sandbox/hung-pods.ts';
import { withoutKubedrillEdits } from '../../src/sandbox/ownership.ts';
import { memoryCluster, mergePatch } from '../support/memory-cluster.ts';
import { configMap, secret, shopCluster, sweepOf } from '../support/shop-objects.ts';

const KEEP = { labels: { 'kubedrill.io/keep': 'true' } };
const by = (...managers) => ({ managedFields: managers.map((manager) => ({ manager, operation: 'Update' })) });
const ownedBy = (kind, uid = 'owner') => ({ ownerReferences: [{ kind, uid }] });
const pullSecret = (metadata) => ({ ...secret('a', {}, metadata), type: 'kubernetes.io/dockerconfigjson' });
const database = await shopCluster().get(kinds.pods, 'db-0');
const volume = await shopCluster().get(kinds.persistentVolumeClaims, 'data-db-0');

test('a sweep removes the shop, owners first, and leaves its volume, policies, quota and accounts', async () => {
  const cluster = shopCluster();
  const sweep = sweepOf(cluster);
  expect(await sweep.pass()).toContain('deployment/api');
  expect(await sweep.pass()).toEqual([]);
  expect([...new Set(cluster.names().map((name) => name.split('/')[0]))].join(' ')).toBe(
    'NetworkPolicy PersistentVolumeClaim ResourceQuota Role RoleBinding ServiceAccount',
  );
  expect(cluster.writes.join()).toMatch(/Deployment\/.*StatefulSet\/db.*ReplicaSet\/.*Pod\/db-0 in 1s/);
});

test.each([
  ['what an admin labelled', 'stays', configMap('a', {}, KEEP)],
  ['a label that says false', 'goes', configMap('a', {}, { labels: { 'kubedrill.io/keep': 'false' } })],
  ["the cluster's CA", 'stays', configMap('kube-root-ca.crt')],
  ["a mesh's CA", 'stays', configMap('istio-ca-root-cert')],
  ["trust-manager's bundle", 'stays', configMap('a', {}, { labels: { 'trust.cert-manager.io/bundle': 'a' } })],
  ['what Kyverno made once', 'stays', secret('a', {}, { labels: { 'generate.kyverno.io/policy-name': 'a' } })],
  ["a Secret with a CA's name", 'goes', secret('kube-root-ca.crt', {})],
  ["an account's token", 'stays', secret('a', {}, { annotations: { 'kubernetes.io/service-account.name': 'a' } })],
  ["an admin's pull secret", 'stays', pullSecret(by('kubectl-create'))],
  ["a drill's pull secret", 'goes', pullSecret(by('kubedrill'))],
  ['any other Secret', 'goes', secret('a', {}, by('kubectl-create'))],
  ["an operator's Secret", 'stays', secret('a', {}, ownedBy('ExternalSecret'))],
  ['one that a drill changed', 'goes', secret('a', {}, { ...ownedBy('ExternalSecret'), ...by('kubedrill') })],
  ['what a swept owner made', 'goes', configMap('a', {}, ownedBy('Deployment'))],
  ['a volume that never bound', 'goes', mergePatch(volume, { status: { phase: 'Pending' } })],
  ['any other volume', 'goes', mergePatch(volume, { metadata: { name: 'data-db-1' } })],
])('%s %s', async (_, fate, object) => {
  const cluster = memoryCluster([object]);
  await sweepOf(cluster).pass();
  expect(cluster.writes).toEqual(fate === 'goes' ? [`delete ${object.kind}/${object.metadata.name}`] : []);
});

test('the pods of a kept Deployment stay', async () => {
  const cluster = memoryCluster([
    { kind: 'Deployment', metadata: { name: 'agent', uid: 'deployment', ...KEEP } },
    { kind: 'ReplicaSet', metadata: { name: 'agent-1', uid: 'set', ...ownedBy('Deployment', 'deployment') } },
    { kind: 'Pod', metadata: { name: 'agent-1-a', ...ownedBy('ReplicaSet', 'set') } },
  ]);
  expect(await sweepOf(cluster).pass()).toEqual([]);
});

test("the volume goes when the data is not to be kept, and only Kubernetes' own finalizers hold it", async () => {
  const finalizers = ['kubernetes.io/pvc-protection', 'hold.invalid/forever', 'not-kubernetes.io/hold'];
  const cluster = memoryCluster([mergePatch(volume, { metadata: { finalizers } })]);
  await sweepOf(cluster, false).pass();
  expect((await cluster.get(kinds.persistentVolumeClaims, 'data-db-0')).metadata).toMatchObject({
    finalizers: ['kubernetes.io/pvc-protection'],
    deletionTimestamp: expect.any(String),
  });
});

test('what a controller puts back is left alone from then on, until a drill changes it', async () => {
  const cluster = memoryCluster([configMap('copied')]);
  const first = sweepOf(cluster);
  expect(await first.pass()).toEqual(['configmap/copied']);
  cluster.put(configMap('copied'));
  expect(await first.pass()).toEqual([]);
  await first.noteRepublished();
  expect(await sweepOf(cluster).pass()).toEqual([]);
  cluster.put(configMap('copied', {}, by('kubedrill')));
  expect(await sweepOf(cluster).pass()).toEqual(['configmap/copied']);
});

test("undoing edits removes kubedrill's fields, and nobody else's", () => {
  const labelled = (manager, operation, key) => ({
    manager,
    operation,
    fieldsV1: { 'f:metadata': { 'f:labels': { '.': {}, [`f:${key}`]: {} } } },
  });
  const others = [labelled('admin', 'Update', 'team'), labelled('kubedrill', 'Apply', 'app')];
  expect(withoutKubedrillEdits({ metadata: { managedFields: others } })).toBeUndefined();
  const managedFields = [...others, labelled('kubedrill', 'Update', 'fault')];
  expect(withoutKubedrillEdits({ metadata: { managedFields } })).toEqual({ metadata: { labels: { fault: null } } });
});

describe('a pod that waits out a long grace period', () => {
  const terminating = (seconds) => ({ deletionTimestamp: '2030-01-01T00:00:00Z', deletionGracePeriodSeconds: seconds });
  function withPod(metadata, onSignal = () => {}) {
    const exec = async (pod) => {
      cluster.writes.push(`signal ${pod}`);
      onSignal(cluster);
    };
    const cluster = memoryCluster([mergePatch(database, { metadata })], { exec });
    return cluster;
  }

  test.each([
    [terminating(600), { gracePeriodSeconds: 0 }, ['signal db-0', 'delete Pod/db-0 in 0s']],
    [terminating(600), { gracePeriodSeconds: 0, dryRun: true }, []],
    [terminating(600), {}, ['delete Pod/db-0']],
    [terminating(30), { gracePeriodSeconds: 0 }, ['delete Pod/db-0 in 0s']],
    [{}, { gracePeriodSeconds: 0 }, ['delete Pod/db-0 in 0s']],
  ])('with %j, deleted with %j', async (metadata, options, writes) => {
    const cluster = withPod(metadata);
    await endingHungPods(cluster).delete(kinds.pods, 'db-0', options);
    expect(cluster.writes).toEqual(writes);
  });

  test('is signalled by a sweep', async () => {
    const cluster = withPod(terminating(600));
    await sweepOf(cluster).pass();
    expect(cluster.writes).toEqual(['signal db-0', 'delete Pod/db-0 in 1s']);
  });

  test('does not take its successor with it', async () => {
    const cluster = withPod(terminating(600), ({ put }) => put(mergePatch(database, { metadata: { uid: 'next' } })));
    await endingHungPods(cluster).delete(kinds.pods, 'db-0', { gracePeriodSeconds: 0 });
    expect(cluster.writes).toEqual(['signal db-0']);
  });
});
