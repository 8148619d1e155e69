import { expect, test } from 'vitest';
import { ApiError } from '../../src/cluster/cluster.ts';
import { tryAcquireLease } from '../../src/sandbox/lease.ts';
import { SandboxPool } from '../../src/sandbox/pool.ts';
import { manualClock } from '../support/clock.ts';
import { memoryCluster, NAMESPACE } from '../support/memory-cluster.ts';
import { shop } from '../support/shop.ts';

test('a sandbox that the API server refuses stays in use after one check, and is back as soon as it answers', async () => {
  const clock = manualClock();
  const metadata = { name: NAMESPACE, labels: { 'kubedrill.io/sandbox': 'true' } };
  const cluster = memoryCluster([{ apiVersion: 'v1', kind: 'Namespace', metadata }], { now: clock.now });
  // A round is on, so no reset will put the sandbox back in use.
  const round = await tryAcquireLease(cluster);
  const pool = new SandboxPool([cluster], { app: shop, clock });
  const { get } = cluster;

  cluster.get = () => Promise.reject(new ApiError(403, 'Forbidden', 'role "kubedrill" not found'));
  await pool.resetIdle();
  expect(pool.outOfUse).toEqual([]);
  await pool.resetIdle();
  expect(pool.outOfUse).toEqual([NAMESPACE]);

  cluster.get = get;
  await pool.resetIdle();
  expect(pool.outOfUse).toEqual([]);
  await round.release(undefined);
});
