import { expect, test } from 'vitest';
import { launch } from '../support/program.ts';
import { botAccess } from './access.ts';
import { mortalBot } from './crashing.ts';
import { SANDBOX } from './sandbox.ts';
import { claimOn, expectReset, kubectlIn } from './state.ts';

/** The moment after the last of these has happened, each after the one before. */
function after(...steps) {
  return (happening) => {
    if (steps[0].test(happening)) steps.shift();
    return steps.length === 0;
  };
}

const SCALE = /^PATCH .*statefulsets\/db(?!.*dryRun)/;

test.each([
  ['claiming', [/^PATCH .*leases/], 'void'],
  ['injecting', [SCALE], 'void'],
  ['waiting for evidence', [SCALE, /\/log/], 'void'],
  ['running', [/^DRILL/], 'void'],
  ['scoring', [/^Correct!/], 'solved'],
  ['fixing', [/^Correct!/, SCALE], 'solved'],
  ['resetting', [/^Correct!/, /^DELETE .*deployments/], 'solved'],
])(
  'killed while %s, the bot tells the channel, keeps what it confirmed, and mends the sandbox',
  async (_, steps, outcome) => {
    const { killAt } = await mortalBot(SANDBOX);
    expect(await killAt(after(...steps))).toBe(outcome);
  },
);

test('Ctrl-C takes the fault away and frees the claim, and the next start completes the reset', async () => {
  const env = { ...botAccess(), KUBEDRILL_SANDBOXES: SANDBOX };
  const game = launch(['play', '--drill', 'finalizer'], { env });
  await expect.poll(() => game.stdout).toContain('DRILL');
  game.child.kill('SIGINT');
  expect(await game.exited).toBe(0);
  expect(claimOn(SANDBOX)).not.toBe('held');
  expect(kubectlIn(SANDBOX)('get pods -l app=db -o jsonpath={..finalizers}')).toBe('');
  await mortalBot(SANDBOX);
  await expectReset(SANDBOX);
});
