import { expect, test } from 'vitest';
import { kinds } from '../../src/cluster/kinds.ts';
import { describeBlockers, findBlockers } from '../../src/sandbox/blockers.ts';
import { memoryCluster } from '../support/memory-cluster.ts';
import { recorded } from '../support/shop-objects.ts';

test.each([
  ['false-alarm', /^$/],
  ['quota.api', /^deployment\/api: .*exceeded quota/],
  ['pod-security.api', /^deployment\/api: .*violates PodSecurity/],
  ['pending-cpu.api', /^pod\/api-\S+: .*Insufficient cpu.*\(also held up: pod\/api-/],
  ['image-tag.api', /^pod\/api-\S+: (ErrImagePull|ImagePullBackOff): .*not found/],
  ['secret-key.api', /^pod\/api-\S+: CreateContainerConfigError: couldn't find key/],
  ['pvc-pending.db', /^persistentvolumeclaim\/\S+: storageclass\S* "\S+" not found$/],
])('what holds up the shop in %s', async (name, reason) => {
  expect(describeBlockers(await findBlockers(await recorded(name)))).toMatch(reason);
});

test('a pod for which a node is on its way is not held up', async () => {
  const pods = await (await recorded('pending-cpu.api')).list(kinds.pods, { labelSelector: 'app=api' });
  const events = pods.map(({ metadata: { name, uid } }) => ({
    kind: 'Event',
    metadata: { name },
    involvedObject: { uid },
    reason: 'TriggeredScaleUp',
  }));
  expect(await findBlockers(memoryCluster(pods))).not.toEqual([]);
  expect(await findBlockers(memoryCluster([...pods, ...events]))).toEqual([]);
});
