import { expect, test } from 'vitest';
import { chartText } from '../../src/reply/chart-text.ts';
import { toPng } from '../../src/slack/chart-png.ts';
import { toSvg } from '../../src/slack/chart-svg.ts';

const line = (...points) => points.map(([second, value]) => ({ at: second * 1000, value }));
const leak = {
  name: 'api',
  lines: [line([0, 40], [19, 120]), line([30, 40], [49, 120])],
  limits: [{ from: 0, until: 60_000, value: 128 }],
};
const chartOf = (panel, marks = []) => ({
  from: 0,
  until: 60_000,
  panels: [{ title: 'Memory', unit: 'MiB', height: 4, rows: [leak], ...panel }],
  marks,
});

test('a plot has its scale, its limit, its gaps and its marks', () => {
  const marks = [
    { label: 'web rev 2', at: 10_000 },
    { label: 'db rev 3', at: 12_000 },
    { label: 'api rev 4', at: 59_000 },
  ];
  expect(`\n${chartText(chartOf({}, marks), 64)}`).toMatchInlineSnapshot(`
    "
    Memory: api (max 120 MiB, limit 128 MiB)
     128 MiB ┤╌╌╌╌╌╌╌╌╌╌╌▁▂▄▅▆╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌▂▃▄▅▆╌╌╌╌╌╌╌╌
             │     ▂▃▄▅▇██████             ▁▂▃▅▆▇██████
             │▃▅▆▇████████████        ▃▄▅▆█████████████
           0 ┤████████████████        █████████████████
             └┬───────▲▲──┬───────────┬───────────┬───────────▲
    UTC   00:00:00    00:00:15    00:00:30    00:00:45    00:01:00
                      ^ web rev 2                   api rev 4 ^
                       ^ db rev 3"
  `);
});

test('a few errors do not look like none', () => {
  const rows = [{ name: 'api', lines: [line([0, 0], [30, 0], [30, 1], [60, 1])] }];
  expect(chartText(chartOf({ unit: 'percent', height: 1, rows }))).toMatch(/api ▁+▂+ max 1%/);
});

test.for([44, 80, 120])('it fits in %i columns, however many marks it has', (width) => {
  const marks = Array.from({ length: 100 }, (_, n) => ({ label: `worker rev ${n}`, at: n * 600 }));
  for (const height of [1, 4]) {
    const lines = chartText(chartOf({ height }, marks), width).split('\n');
    expect(Math.max(...lines.map(({ length }) => length))).toBeLessThanOrEqual(width);
    expect(lines.length).toBeLessThan(15);
    expect(lines.join()).toContain('worker rev 99');
  }
});

test('a name stays text in the picture', async () => {
  const chart = chartOf({ title: '</text><a> & b' }, [{ label: '<b', at: 0 }]);
  expect(toSvg(chart)).not.toMatch(/<a>|<b/);
  expect((await toPng(chart)).toString('latin1', 1, 4)).toBe('PNG');
});
