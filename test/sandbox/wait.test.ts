import { expect, test } from 'vitest';
import { ApiError } from '../../src/cluster/cluster.ts';
import { retry } from '../../src/sandbox/wait.ts';

function failing(...errors) {
  const work = async () => {
    work.calls += 1;
    if (errors.length > 0) throw errors.shift();
    return 'done';
  };
  work.calls = 0;
  return work;
}

test('work is repeated after an error of a busy API server', async () => {
  const work = failing(new ApiError(503, 'ServiceUnavailable', 'busy'));
  expect([await retry('Could not', work), work.calls]).toEqual(['done', 2]);
});

test('a refusal is passed on at once, as it is', async () => {
  const refusal = new ApiError(403, 'Forbidden', 'no');
  const work = failing(refusal);
  await expect(retry('Could not', work)).rejects.toBe(refusal);
  expect(work.calls).toBe(1);
});
