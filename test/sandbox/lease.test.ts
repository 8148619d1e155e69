import * as fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { ApiError } from '../../src/cluster/cluster.ts';
import { kinds } from '../../src/cluster/kinds.ts';
import { leaseState, tryAcquireLease } from '../../src/sandbox/lease.ts';
import { SEEDED } from '../kubectl/seeded.ts';
import { manualClock } from '../support/clock.ts';
import { memoryCluster } from '../support/memory-cluster.ts';

const LEASE = [kinds.leases, 'kubedrill-claim'];

function sandbox() {
  const clock = manualClock();
  const cluster = memoryCluster([], { now: clock.now });
  async function claim(claimant) {
    const claimed = await tryAcquireLease(cluster, claimant);
    // Releasing stops the timer that renews it. A claim that was taken over refuses.
    onTestFinished(() => claimed?.release(undefined).catch(() => undefined));
    return claimed;
  }
  return { clock, cluster, claim };
}

test('a claim lapses a minute after its last renewal', async () => {
  const { clock, claim } = sandbox();
  const first = await claim();
  clock.advance(50);
  await first.renew();
  clock.advance(59);
  expect(await claim()).toBeUndefined();
  clock.advance(1);
  expect(await claim()).toBeDefined();
});

test.each(['new', 'released'])('of several that race for a %s sandbox, one wins', async (state) => {
  const { claim } = sandbox();
  if (state === 'released') await (await claim()).release('v1');
  expect((await Promise.all([claim(), claim(), claim()])).filter(Boolean)).toHaveLength(1);
});

test('the shop counts as whole only if its last holder said so', async () => {
  const { clock, claim } = sandbox();
  await (await claim()).release('v1');
  expect((await claim()).found).toBe('v1');
  clock.advance(60);
  expect((await claim()).found).toBeUndefined();
});

test('a holder that was taken over learns it, and cannot release the new claim', async () => {
  const { cluster, claim } = sandbox();
  const first = await claim();
  await claim({ force: true });
  await expect(first.release('v1')).rejects.toThrow('taken over');
  expect(first.lost.aborted).toBe(true);
  expect(await leaseState(cluster)).toMatchObject({ held: true, left: undefined });
});

test("a claim is lost with its Lease, but not through the server's trouble", async () => {
  const { cluster, claim } = sandbox();
  const held = await claim();
  const { patch } = cluster;
  cluster.patch = () => Promise.reject(new ApiError(503, 'ServiceUnavailable', 'busy'));
  await expect(held.renew()).rejects.toThrow('busy');
  expect(held.lost.aborted).toBe(false);
  cluster.patch = patch;
  await cluster.delete(...LEASE);
  await expect(held.renew()).rejects.toThrow('was deleted');
  expect(held.lost.aborted).toBe(true);
});

test("only the claim of this bot's own dead process need not be waited out", async () => {
  const { cluster, claim } = sandbox();
  await claim({ lineage: 'bot' });
  expect(await claim({ lineage: 'bot' })).toBeUndefined();
  await cluster.patch(...LEASE, { type: 'merge', body: { spec: { holderIdentity: 'bot/earlier/1' } } });
  expect(await claim()).toBeUndefined();
  expect(await claim({ lineage: 'other-bot' })).toBeUndefined();
  expect(await claim({ lineage: 'bot' })).toBeDefined();
});

test('whatever happens, only the latest claim can be renewed', async () => {
  const steps = fc.array(fc.constantFrom('claim', 'force', 'release', 20, 45), { maxLength: 12 });
  const property = fc.asyncProperty(steps, async (taken) => {
    const { clock, claim } = sandbox();
    const claims = [];
    let holder = null;
    let until = 0;
    for (const step of taken) {
      if (typeof step === 'number') clock.advance(step);
      else if (step === 'release') {
        await holder?.release('v1');
        [holder, until] = [null, 0];
      } else {
        const next = await claim({ force: step === 'force' });
        expect(next !== undefined).toBe(step === 'force' || clock.now() >= until);
        if (next) [holder, until] = [next, clock.now() + 60_000];
        if (next) claims.push(next);
      }
    }
    const renewals = await Promise.allSettled(claims.map((each) => each.renew()));
    expect(renewals.map(({ status }) => status === 'fulfilled')).toEqual(claims.map((each) => each === holder));
  });
  await fc.assert(property, { ...SEEDED, numRuns: 100 });
});
