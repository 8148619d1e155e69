import { expect, test } from 'vitest';
import { workspace } from './workspace.ts';

test('a hanging upload does not hold up the page or the round, and /kgraph sends a picture', async () => {
  const { slack, ask, choose } = await workspace();
  let release: () => void;
  slack.uploadsReleased = new Promise((resolve) => (release = resolve));
  const page = await ask('/drill start db-down', /^DRILL: /);
  expect(page.words).toContain('Firing: Checkout error rate');
  await ask('/kget pods', /^NAME/);
  expect(slack.files).toEqual([]);

  release();
  await ask('/kgraph errors api', /^The last /);
  await choose(page, 'Graphs', /For a closer look/);
  await expect
    .poll(() => slack.files.map(({ filename }) => filename).sort())
    .toEqual(['alert.png', 'graph.png', 'graph.png']);
  expect(slack.files.map(({ bytes }) => bytes.toString('latin1', 1, 4))).toEqual(['PNG', 'PNG', 'PNG']);
  expect(slack.refusals).toEqual([]);
});
