import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { scratchFolder } from '../support/program.ts';
import { dashboardQueries } from './monitoring/dashboards.ts';

const { spec: rules } = parse(readFileSync('manifests/monitoring/alerts.yaml', 'utf8'));

function promtoolTest(cases) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'rules.json'), JSON.stringify(rules));
  writeFileSync(join(folder, 'cases.yaml'), cases);
  const { error, stdout, stderr } = spawnSync('promtool', ['test', 'rules', 'cases.yaml'], { cwd: folder });
  if (error) throw new Error('This test needs promtool, from the package "prometheus".');
  return `${stdout}${stderr}`;
}

test('each alert fires when it should, and not before', () => {
  const cases = readFileSync('test/live/monitoring/alert-cases.yaml', 'utf8');
  for (const { alert } of rules.groups.flatMap((group) => group.rules)) expect(cases).toContain(`"${alert}"`);
  expect(promtoolTest(cases)).toContain('SUCCESS');
});

test('the panels that stay empty on the test cluster read made-up series correctly', () => {
  const pod = 'namespace="kubedrill-1", pod="api-1"';
  const series = {
    [`kube_pod_status_phase{${pod}, phase="Running"}`]: '1x5',
    [`kube_pod_status_phase{${pod}, phase="Failed"}`]: '0x5',
    'kube_pod_status_phase{namespace="default", pod="other", phase="Running"}': '1x5',
    [`kube_pod_container_status_restarts_total{${pod}, container="api"}`]: '0+1x5',
    [`container_cpu_cfs_periods_total{${pod}, container="api"}`]: '0+600x5',
    [`container_cpu_cfs_throttled_periods_total{${pod}, container="api"}`]: '0+300x5',
    [`container_cpu_cfs_periods_total{${pod}}`]: '0+600x5',
    kubedrill_next_game_day_timestamp_seconds: '86400x5',
  };
  const panels = {
    'Running pods': { labels: '{phase="Running"}', value: 1 },
    Restarts: { labels: '{container="api"}', value: 5 },
    'CPU throttling': { labels: '{pod="api-1"}', value: 0.5 },
    'Next game day': { labels: '{}', value: 86_400_000 },
  };
  const unit = {
    input_series: Object.entries(series).map(([series, values]) => ({ series, values })),
    promql_expr_test: Object.entries(panels).map(([panel, sample]) => ({
      expr: dashboardQueries.find(({ title }) => title === panel).expr,
      eval_time: '5m',
      exp_samples: [sample],
    })),
  };
  expect(promtoolTest(JSON.stringify({ tests: [{ interval: '1m', ...unit }] }))).toContain('SUCCESS');
});
