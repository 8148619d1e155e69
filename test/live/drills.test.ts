import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { drills } from '../support/game.ts';
import { launch } from '../support/program.ts';
import { botAccess } from './access.ts';
import { SANDBOXES } from './sandbox.ts';

/** In epoch seconds. No further batch of unchanged drills begins after it. */
const DEADLINE = Number(process.env.KUBEDRILL_TEST_DEADLINE ?? Number.POSITIVE_INFINITY);
const BATCH = 2 * SANDBOXES.length;

const git = (...args) => execFileSync('git', args, { encoding: 'utf8' }).trim();

/** Changed since it was last recorded, and so last seen to work. */
function hasChanged({ id }) {
  const recorded = git('log', '-1', '--format=%H', '--', `drills/recordings/${id}.*`);
  return !recorded || git('diff', '--name-only', recorded, '--', `drills/${id}.yaml`) !== '';
}

/** The commit chooses each drill's victim and where the round of unchanged drills begins, so all get their turn. */
function livesInOrder() {
  const turn = Number.parseInt(git('rev-parse', 'HEAD').slice(0, 6), 16);
  const here = drills.filter(({ needs }) => !needs.includes('node') && !needs.includes('rec'));
  const lives = here.map((_, index) => {
    const drill = here[(turn + index) % here.length];
    return {
      name: [drill.id, drill.victims[turn % drill.victims.length]].filter(Boolean).join('/'),
      changed: hasChanged(drill),
    };
  });
  return [true, false].map((changed) => lives.filter((life) => life.changed === changed).map(({ name }) => name));
}

test('each changed drill, and as many others as there is time for, goes through its whole life', {
  timeout: 3_600_000,
}, async () => {
  const env = { ...botAccess(), KUBEDRILL_SANDBOXES: SANDBOXES.join() };
  const [changed, waiting] = livesInOrder();
  do {
    const lives = [...changed.splice(0), ...waiting.splice(0, BATCH)];
    const run = launch(['verify', ...lives], { env });
    run.child.stdout.pipe(process.stdout, { end: false });
    const code = await run.exited;
    expect(run.stdout + run.stderr).toContain(`${lives.length} ok, 0 failed, 0 skipped`);
    expect(code).toBe(0);
  } while (waiting.length > 0 && Date.now() / 1000 < DEADLINE);
  if (waiting.length > 0)
    console.warn(`There was no time for ${waiting.length} unchanged drills: ${waiting.join(' ')}`);
});
