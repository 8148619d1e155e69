import { expect, test } from 'vitest';
import { stageRecording } from '../../src/sandbox/drill-recordings.ts';
import { InjectionError } from '../../src/sandbox/inject.ts';
import { PagerDuty } from '../../src/schedule/pagerduty.ts';
import { pagerDutyStandIn, TOKEN } from '../schedule/pagerduty-stand-in.ts';
import { manualClock } from '../support/clock.ts';
import { drills, testGame } from '../support/game.ts';

const liveDrills = drills.filter(({ needs }) => !needs.includes('rec'));

/** A game whose sandbox fails to show its first `failures` faults, and then plays the drill's recording. */
function gameWithFailures(failures, { onStage, ...options } = {}) {
  const calls = [];
  const staged = [];
  const lost = new AbortController();
  const sandbox = {
    namespace: 'kubedrill-1',
    lost: lost.signal,
    failedDrills: { among: async () => new Map(), track: (_drill, staging) => staging },
    reserve: async () => undefined,
    async stage({ id, victim }) {
      calls.push('stage');
      staged.push(id);
      onStage?.();
      if (staged.length <= failures) throw new InjectionError('The fault did not show.', 'no evidence');
      const drill = drills.find((each) => each.id === id);
      return stageRecording(drill, victim, sandbox.namespace);
    },
    reset: async () => void calls.push('reset'),
    release: async () => void calls.push('release'),
  };
  return {
    ...testGame({ ...options, drills: liveDrills, sandboxes: { acquire: async () => sandbox } }),
    calls,
    staged,
    lost,
  };
}

test('a fault that does not show is undone, and another drill is paged in the same round', async () => {
  const { say, query, calls, staged } = gameWithFailures(2);
  expect(await say('start')).toContain('DRILL:');
  expect(calls).toEqual(['stage', 'reset', 'stage', 'reset', 'stage']);
  expect(new Set(staged).size).toBe(3);
  expect(query('SELECT id, drill FROM rounds')).toEqual([{ id: 1, drill: staged[2] }]);
});

test('after five failed faults the round is void, and the sandbox is released', async () => {
  const { say, query, calls, staged } = gameWithFailures(6);
  expect(await say('start')).toMatch(/This round is void.*The fault did not show\. \(no evidence\)/s);
  expect(staged).toHaveLength(5);
  expect(query('SELECT outcome, paged_at FROM rounds')).toEqual([{ outcome: 'void', paged_at: null }]);
  await expect.poll(() => calls.at(-1)).toBe('release');
});

test('a round whose sandbox is lost is void, and says why', async () => {
  const { say, posted, calls, lost } = gameWithFailures(0);
  await say('start');
  lost.abort(new Error('The sandbox was deleted.'));
  await expect.poll(() => posted.at(-1)).toContain('This round is void. The sandbox was deleted.');
  await expect.poll(() => calls).toEqual(['stage', 'release']);
});

test('a real incident that begins while the fault is injected stops the page, and the game day waits for it', async () => {
  const shift = { schedule: 'PABC123', user: { id: 'PDANA', summary: 'Dana' }, services: ['PSHOP'] };
  const server = await pagerDutyStandIn({ shifts: [shift] });
  const incident = { incident_number: 7, status: 'triggered', service: 'PSHOP' };
  const clock = manualClock('2030-01-08T10:00Z');
  const { say, scheduler, posted, calls, query } = gameWithFailures(0, {
    clock,
    pagerDuty: new PagerDuty(TOKEN, server.url, clock),
    onStage: () => server.incidents.length === 0 && server.incidents.push(incident),
  });
  await say('schedule tue 10:00 UTC https://shop.pagerduty.com/schedules#PABC123');
  await scheduler.tick();
  await expect.poll(() => calls).toEqual(['stage', 'release']);
  expect([posted, query('SELECT id FROM rounds')]).toEqual([[], []]);

  incident.status = 'resolved';
  clock.advance(60);
  await scheduler.tick();
  expect(posted).toEqual([expect.stringContaining('DRILL')]);
});
