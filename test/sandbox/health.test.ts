import { expect, test } from 'vitest';
import { hasRestartedPods } from '../../src/sandbox/health.ts';
import { memoryCluster } from '../support/memory-cluster.ts';

test.for([
  ['ReplicaSet', { phase: 'Running', containerStatuses: [{ restartCount: 0 }] }, false],
  ['ReplicaSet', { phase: 'Running', containerStatuses: [{ restartCount: 1 }] }, true],
  ['ReplicaSet', { phase: 'Failed' }, true],
  ['ReplicaSet', { phase: 'Succeeded' }, true],
  ['Job', { phase: 'Succeeded' }, false],
  ['Job', { phase: 'Failed' }, true],
])('whether the pod of a %s with %j needs a reset before a round: %s', async ([kind, status, expected]) => {
  const pod = { apiVersion: 'v1', kind: 'Pod', metadata: { name: 'a', ownerReferences: [{ kind }] }, status };
  expect(await hasRestartedPods(memoryCluster([pod]))).toBe(expected);
});
