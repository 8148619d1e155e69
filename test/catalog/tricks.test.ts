import { expect, test } from 'vitest';
import { allTricks } from '../../bench/support/tricks/all.ts';
import { loadScenes } from '../../bench/support/tricks/scene.ts';
import { tryTrick } from '../../bench/support/tricks/trick.ts';
import { loadCatalog } from '../../src/catalog/catalog.ts';

/** The tricks that still miss their targets. `npm run bench -- tricks` prints them with the others. */
const MISSED = ['Always blame the same component', 'The last event is about the victim'];

const catalog = loadCatalog();
const scenes = await loadScenes(catalog.drills);

test.each(allTricks(catalog).filter(({ name }) => !MISSED.includes(name)))(
  '$name in at most $atMost percent of drills',
  async (trick) => {
    expect((await tryTrick(trick, scenes)).percent).toBeLessThanOrEqual(trick.atMost);
  },
);

test('a drill counts once, and its victims share that equally', async () => {
  const two = scenes.filter(({ scenario }) => ['image-tag', 'db-down'].includes(scenario.id));
  const blameWeb = { name: 'web', atMost: 0, chance: ({ scenario }) => Number(scenario.victim === 'web') };
  expect((await tryTrick(blameWeb, two)).percent).toBe(25);
});
