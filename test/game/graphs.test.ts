import { expect, test } from 'vitest';
import { possibleVictims } from '../../src/catalog/drill.ts';
import { drillReader } from '../../src/catalog/drill-file.ts';
import { median } from '../../src/common/median.ts';
import { alertOf } from '../../src/game/graphs/alert.ts';
import { graphOf } from '../../src/game/graphs/graph.ts';
import { stageRecording } from '../../src/sandbox/drill-recordings.ts';
import { drills, testGame } from '../support/game.ts';
import { shop } from '../support/shop.ts';

const scenarios = drills.flatMap((drill) => possibleVictims(drill).map((victim) => [drill.id, victim, drill]));

async function panelsOf(id, panel) {
  const drill = drills.find((each) => each.id === id);
  const { measurements } = await stageRecording(drill, 'api', 'kubedrill-1');
  return graphOf(await measurements(), shop, { panel, component: 'api' }).chart.panels;
}

test('a memory leak is a sawtooth under its limit', async () => {
  const [{ rows }] = await panelsOf('memory-leak', 'memory');
  const [{ lines, limits }] = rows;
  const limit = limits.at(-1).value;
  const teeth = lines.filter((line) => line[0].value < limit / 2 && line.at(-1).value > limit * 0.8);
  // Two replicas, twice each.
  expect(teeth.length).toBeGreaterThanOrEqual(4);
  expect(lines.flat().filter(({ value }) => value > limit)).toEqual([]);
});

test('throttling is a flat ceiling at the limit', async () => {
  const [cpu, throttling] = await panelsOf('cpu-throttle', 'cpu');
  const { from, value: limit } = cpu.rows[0].limits[0];
  const valuesOf = ({ rows }, isAfter) =>
    rows[0].lines.flat().flatMap(({ at, value }) => (at > from === isAfter ? value : []));
  const capped = valuesOf(cpu, true);
  expect(capped.length).toBeGreaterThanOrEqual(10);
  expect(capped.filter((value) => Math.abs(value - limit) <= limit / 5).length / capped.length).toBeGreaterThan(0.7);
  expect(median(valuesOf(cpu, false))).toBeGreaterThan(1.5 * limit);
  expect(median(valuesOf(throttling, true))).toBeGreaterThan(30);
});

test.each(scenarios)(
  '%s in %s has series from before its fault, and a page that names no cause',
  async (_, victim, drill) => {
    const stage = await stageRecording(drill, victim, 'kubedrill-1');
    const measurements = await stage.measurements();
    expect(measurements.isPartial).toBeUndefined();
    expect(Date.parse(stage.faultMark) - measurements.from).toBeGreaterThan(5000);
    const alert = alertOf(measurements, shop, drill.page);
    expect(alert.says).toMatch(/\d\d:\d\d:\d\d UTC/);
    expect(JSON.stringify(alert)).not.toMatch(new RegExp(`\\b(${Object.keys(shop.components).join('|')}|NaN|null)\\b`));
  },
);

/** One request a second: `.` is fine, `x` failed and `s` is slow. `L` is a late delivery, and `d` one on time. */
function customerSaw(history) {
  const events = [...history].map((kind, second) => ({ kind, at: second * 1000 }));
  const requests = events
    .filter(({ kind }) => '.xs'.includes(kind))
    .map(({ kind, at }) => ({ at, failed: kind === 'x', milliseconds: kind === 's' ? 900 : 30 }));
  const followUps = events
    .filter(({ kind }) => 'Ld'.includes(kind))
    .map(({ kind, at }) => ({ at, late: kind === 'L', waitedMs: kind === 'L' ? at - 2000 : 1500 }));
  return {
    from: 0,
    until: history.length * 1000,
    containers: [{ component: 'traffic', createdAt: 0, requests, followUps }],
  };
}

test.for([
  ['errors', 'x.......x.xx', 'Checkout error rate is 75% (3 of 4), since 00:00:08 UTC, 4s ago.'],
  [
    'slow',
    '....s.ssss',
    'Median checkout latency is 900 ms. Requests have taken 500 ms or more since 00:00:04 UTC, 6s ago.',
  ],
  ['backlog', '.d.....L.L', 'Delivery wait has reached 7 s. Work has been held up since 00:00:02 UTC, 8s ago.'],
  ['blip', '..xx.x......', '3 checkout requests failed between 00:00:02 and 00:00:05 UTC. None has failed for 7s.'],
  ['blip', '..x......', '1 checkout request failed at 00:00:02 UTC. None has failed for 7s.'],
  [
    'unconfirmed',
    '..x.......',
    'Checkout error rate is 0% (0 of 7) and median latency is 30 ms, measured since 00:00:03 UTC, 7s ago. 1 failed shortly before that.',
  ],
  ['errors', '......', undefined],
  ['unconfirmed', '', undefined],
])('the page for %s after %j', ([symptom, history, says]) => {
  expect(alertOf(customerSaw(history), shop, symptom)?.says).toBe(says);
});

test('a graph is asked for in several ways, and is a command in the timeline', async () => {
  const { say } = testGame();
  expect(await say('/kgraph')).toContain('No round');
  expect(await say('start db-down')).toMatch(
    /Firing: Checkout error rate is \d+%.*\nCheckout error rate \(max 100%\)\n/,
  );
  const graph = await say('/kgraph errors api');
  expect(graph).toMatch(/^Error rate: api \(max 100%\)\n/);
  for (const line of ['/drill graph API error', 'kgraph errors deploy/api', 'graph errors api'])
    expect(await say(line)).toBe(graph);
  expect(await say('/kgraph')).toMatch(/^Requests per second\n.*Error rate\n.*latency\n.*Restarts\n.*Memory.*CPU/s);
  expect(await say('/kgraph memry')).toMatch(/"memry" is not a panel or a component.*Did you mean.*memory/);
  expect(await say('/kgraph cpu memory')).toContain('at most one panel');
  expect(await say('/kgraph errors db')).toContain('No graph of errors for db');
  const debrief = await say('giveup');
  expect(debrief).toMatch(/alice +graph errors api/);
  expect(debrief).toContain('You ran 6 commands');
});

test('a recording without measurements shows what its logs hold, and says so', async () => {
  const { drill } = drillReader(shop)('test/catalog/format-1/db-down.yaml');
  const { say } = testGame({ drills: [drill] });
  expect(await say('start db-down')).toContain('Firing: Checkout error rate');
  expect(await say('graph errors')).toMatch(/Error rate: api \(max 100%\).*made without measurements/s);
});
