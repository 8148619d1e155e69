import { expect, test } from 'vitest';
import { FairQueue } from '../../src/kubectl/pipe/fair-queue.ts';
import { testGame } from '../support/game.ts';

const LIMITS = { atOnce: 1, perOwner: 3, waitingOwners: 2 };
const never = () => new Promise(() => undefined);

test('owners take turns, and a job that fails gives its place up', async () => {
  const queue = new FairQueue(LIMITS);
  const owners = { a: {}, b: {} };
  const order = [];
  const run = (name) => queue.run(owners[name[0]], () => Promise.reject(order.push(name)));
  await Promise.allSettled(['a1', 'a2', 'a3', 'b1', 'b2'].map(run));
  expect(order).toEqual(['a1', 'b1', 'a2', 'b2', 'a3']);
});

test("one owner's full queue says so, and leaves room for others", async () => {
  const queue = new FairQueue({ ...LIMITS, atOnce: 2 });
  const noisy = {};
  for (let job = 0; job < 3; job += 1) void queue.run(noisy, never);
  await expect(queue.run(noisy, never)).rejects.toThrow('This channel already has 3 filters running or waiting');
  expect(await queue.run({}, async () => 'done')).toBe('done');
});

test('only so many owners wait', async () => {
  const queue = new FairQueue(LIMITS);
  for (let owner = 0; owner < 3; owner += 1) void queue.run({}, never);
  await expect(queue.run({}, never)).rejects.toThrow('The queue for filters is full');
});

async function twoChannels() {
  const { say } = testGame();
  // The same recording, which the two rounds share.
  for (const channel of ['C1', 'C2']) await say('start false-alarm', { channel });
  return say;
}

test("another channel's pipes are answered while an endless one runs", async () => {
  const say = await twoChannels();
  const answers = [];
  const endless = say(`get pods -o json | jq 'until(false; .)'`).then((answer) => answers.push(answer));
  for (const filter of ['jq -r .kind', `grep -E 'kind.*List' | sed 's/.*/found/'`]) {
    answers.push(await say(`get pods -o json | ${filter}`, { channel: 'C2' }));
  }
  await endless;
  expect(answers).toEqual(['List\n', 'found\n', expect.stringContaining('jq was stopped: it ran for over 3 s')]);
});

test('the filter that takes the memory is stopped, not an older one in another channel', async () => {
  const say = await twoChannels();
  const older = say(`get pods -o json | jq 'until(false; .)'`, { channel: 'C2' });
  expect(await say(`get pods | jq -n '[range(1e9) | "x" * 1000000]'`)).toContain('MiB of memory');
  expect(await older).toContain('ran for over 3 s');
});
