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
function runsInOrder() {
  const turn = Number.parseInt(git('rev-parse', 'HEAD').slice(0, 6), 16);
  const here = drills.filter(({ needs }) => !needs.includes('node') && !needs.includes('rec'));
  const runs = here.map((_, index) => {
    const drill = here[(turn + index) % here.length];
    return {
      name: [drill.id, drill.victims[turn % drill.victims.length]].filter(Boolean).join('/'),
      changed: hasChanged(drill),
    };
  });
  return [true, false].map((changed) => runs.filter((each) => each.changed === changed).map(({ name }) => name));
}

test('each changed drill, and as many others as there is time for, verifies', {
  timeout: 3_600_000,
}, async () => {
  const env = { ...botAccess(), KUBEDRILL_SANDBOXES: SANDBOXES.join() };
  const [changed, waiting] = runsInOrder();
  do {
    const runs = [...changed.splice(0), ...waiting.splice(0, BATCH)];
    const program = launch(['verify', ...runs], { env });
    program.child.stdout.pipe(process.stdout, { end: false });
    const code = await program.exited;
    expect(program.stdout + program.stderr).toContain(`${runs.length} ok, 0 failed, 0 skipped`);
    expect(code).toBe(0);
  } while (waiting.length > 0 && Date.now() / 1000 < DEADLINE);
  if (waiting.length > 0)
    console.warn(`There was no time for ${waiting.length} unchanged drills: ${waiting.join(' ')}`);
});
