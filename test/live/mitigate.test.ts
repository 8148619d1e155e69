import { expect, test } from 'vitest';
import { systemClock } from '../../src/common/clock.ts';
import { drills } from '../support/game.ts';
import { liveGame } from './live-game.ts';
import { SANDBOX } from './sandbox.ts';
import { expectReset } from './state.ts';

test('a team rolls back, finds the cause in what is left, and its diagnosis ends the round', async () => {
  const onApi = drills.map((drill) => (drill.id === 'bad-command' ? { ...drill, victims: ['api'] } : drill));
  const { say, posted, query } = liveGame({ clock: systemClock, drills: onApi });
  const round = () => query('SELECT * FROM rounds')[0];
  await say('start bad-command');
  expect(await say('restore deploy/api')).toContain('unlocks after the diagnosis');
  expect(await say('rollout undo deploy/web --dry-run=server')).toContain('dry run');
  expect(await say('set env deploy/api NODE_OPTIONS=--inspect')).toMatch(/^Nothing was changed(?!.*restore)/s);

  expect(await say('rollout undo deploy/api')).toContain('rolled back');
  await expect.poll(() => round().recovered_at, { timeout: 150_000 }).not.toBeNull();
  await expect.poll(() => posted.join()).toContain('Customers are served again');
  expect(round()).toMatchObject({ outcome: null, mitigated_first: 1 });

  expect(await say('events')).toMatch(/executable file .*not found/);
  const verdict = await say('diagnose bad-command api');
  // If the shop is slow at that moment, the debrief waits until it is steady again.
  await expect.poll(() => posted.join()).toContain('Debrief');
  const debrief = verdict.includes('Debrief') ? verdict : verdict + posted.find((text) => text.includes('Debrief'));
  expect(debrief).toMatch(/^Correct!.*Time to mitigate.*\) × 1\.20 \(mitigated first\) × 1\.25 \(fixed\) =/s);
  expect(debrief).toMatch(/rollout undo deploy\/api {2}<- mitigation\n.*events {2}<- evidence/s);
  expect(round().mitigated_at).toBeLessThan(round().diagnosed_at);
  await expectReset(SANDBOX);
});
