import { expect, test } from 'vitest';
import { ApiError } from '../../src/cluster/cluster.ts';
import { InjectionError } from '../../src/sandbox/inject.ts';
import { readNotes } from '../../src/sandbox/notes.ts';
import { manualClock } from '../support/clock.ts';
import { drills } from '../support/game.ts';
import { memoryCluster } from '../support/memory-cluster.ts';
import { failedDrillsOn } from '../support/shop-objects.ts';

const [drill, another] = drills;
const NO_FAULT = new InjectionError('It did not start.', 'no evidence');
const gone = () => Promise.reject(new ApiError(403, 'Forbidden', 'gone'));

async function failedOn(sandboxes, error = NO_FAULT, failing = drill) {
  const failed = failedDrillsOn(sandboxes);
  await expect(failed.track(failing, Promise.reject(error))).rejects.toBe(error);
  return failed;
}

test('a failure counts in every sandbox, until the drill works in one', async () => {
  const [first, second] = [memoryCluster(), memoryCluster()];
  await failedOn([first, second]);
  const failed = failedDrillsOn([second, first, memoryCluster([], { get: gone })]);
  expect([...(await failed.among(drills))]).toEqual([
    [drill.id, 'it failed on this cluster on 2030-01-01 (no evidence)'],
  ]);
  expect(await failed.track(drill, Promise.resolve('staged'))).toBe('staged');
  expect((await failed.among(drills)).size).toBe(0);
});

test('a changed drill or a changed shop gets another try', async () => {
  const sandbox = memoryCluster();
  const failed = await failedOn([sandbox]);
  expect((await failed.among([{ ...drill, inject: ['get pods'] }])).size).toBe(0);
  expect((await failedDrillsOn([sandbox], 'v2').among([drill])).size).toBe(0);
});

test('a failure is forgotten after 30 days, and its note is cleared by the next', async () => {
  const clock = manualClock();
  const sandbox = memoryCluster([], { now: clock.now });
  const failed = await failedOn([sandbox]);
  clock.set('2030-01-30T23:59Z');
  expect((await failed.among(drills)).size).toBe(1);
  clock.set('2030-01-31T00:00Z');
  expect((await failed.among(drills)).size).toBe(0);
  await failedOn([sandbox], NO_FAULT, another);
  expect(Object.values(await readNotes(sandbox))).toEqual(['2030-01-31 (no evidence)']);
});

test.each([
  new InjectionError('It did not start.', 'Error from server (ServiceUnavailable): busy'),
  new InjectionError('It did not start.', 'Cannot reach the cluster'),
  new Error('The round was stopped.'),
])("%#: trouble that is not the drill's is not held against it", async (error) => {
  const sandbox = memoryCluster();
  await failedOn([sandbox], error);
  expect(sandbox.writes).toEqual([]);
});

test("a note that cannot be written does not hide the drill's error", async () => {
  const failed = await failedOn([memoryCluster([], { patch: gone })]);
  expect((await failed.among(drills)).size).toBe(0);
});
