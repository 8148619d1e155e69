import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadCatalog } from '../../src/catalog/catalog.ts';
import { possibleVictims, toScenario } from '../../src/catalog/drill.ts';
import { loadRecording } from '../../src/cluster/recording-file.ts';
import { lessonOf } from '../../src/game/debrief.ts';
import { recordingFile } from '../../src/sandbox/drill-recordings.ts';
import { INVALID_ALERTS, VALID_ALERTS } from '../catalog/promql-cases.ts';
import { scratchFolder } from '../support/program.ts';
import { FUTURE, HISTORY, STEP, seriesOf } from './alert-series.ts';

const { drills } = loadCatalog();
const healthy = drills.find(({ id }) => id === 'false-alarm');
const faults = drills.filter((drill) => drill !== healthy);

function promtool(verb, content) {
  const file = `${scratchFolder()}/rules.yaml`;
  writeFileSync(file, content);
  const { error, stdout, stderr } = spawnSync('promtool', [verb, 'rules', file], { encoding: 'utf8' });
  if (error) throw new Error('This test needs promtool, from the package "prometheus".');
  return stdout + stderr;
}

const check = (rules) =>
  promtool('check', `groups:\n- name: debriefs\n  rules:\n${rules.join('\n').replace(/^/gm, '  ')}\n`);
const ruleFor = (expression, index = 0) => `- alert: A${index}\n  expr: ${JSON.stringify(expression)}`;

/** Has promtool test that each alert fires at some time after the recording, or that none ever does. */
async function evaluate(drill, victim, alerts, { fires }) {
  const cases = alerts.map((alert) => ({
    expr: `clamp_max(count(count_over_time((\n${alert}\n)[${FUTURE - 1}s:${STEP}s])), 1) or vector(0)`,
    eval_time: `${HISTORY + FUTURE}s`,
    exp_samples: [{ labels: '{}', value: Number(fires) }],
  }));
  const series = seriesOf(await loadRecording(recordingFile(drill, victim)));
  const tests = [{ interval: `${STEP}s`, input_series: series, promql_expr_test: cases }];
  return promtool('test', JSON.stringify({ tests }));
}

test("promtool accepts every debrief's alert", () => {
  const rules = drills.map((drill) => lessonOf(toScenario(drill, drill.victims[0], 'kubedrill-1')).alert);
  expect(check(rules)).toContain(`SUCCESS: ${drills.length} rules found`);
});

test('promtool agrees with the loader on what is PromQL', () => {
  expect(check(VALID_ALERTS.map(ruleFor))).toContain('SUCCESS');
  expect(INVALID_ALERTS.filter(([alert]) => !check([ruleFor(alert)]).includes('FAILED'))).toEqual([]);
});

test.each(faults.flatMap((drill) => possibleVictims(drill).map((victim) => [drill.id, victim, drill])))(
  'the alert of %s fires on its recording in %s',
  async (_, victim, drill) => {
    const { alert } = toScenario(drill, victim, 'kubedrill-1').debrief;
    expect(await evaluate(drill, victim, [alert], { fires: true })).toContain('SUCCESS');
  },
);

test('no alert fires on a healthy shop', async () => {
  const alerts = drills.map((drill) => toScenario(drill, drill.victims[0], 'kubedrill-1').debrief.alert);
  expect(await evaluate(healthy, undefined, alerts, { fires: false })).toContain('SUCCESS');
});

test("an alert that misses its fault is noticed: web counts no errors when its Service's port is wrong", async () => {
  const drill = drills.find(({ id }) => id === 'service-port');
  expect(await evaluate(drill, 'web', [healthy.debrief.alert], { fires: true })).toMatch(
    /exp: .*1E\+00\s+got: .*0E\+00/,
  );
});
