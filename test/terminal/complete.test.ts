import { expect, test } from 'vitest';
import { complete } from '../../src/terminal/complete.ts';
import { testGame } from '../support/game.ts';

test.each([
  ['lea', ['leaderboard ']],
  ['kubectl desc', ['describe ']],
  ['get statef', ['statefulsets ']],
  ['logs d', ['db-0 ']],
  ['describe pod/d', ['db-0 ']],
  ['/drill start oom', ['oom-limit ']],
  ['diagnose finalizer w', ['web', 'worker']],
])('%s completes to %j', async (line, matches) => {
  const { game, say } = testGame();
  await say('start false-alarm');
  expect((await complete(line, game, 'C1'))[0]).toEqual(matches);
});
