// test/live/alerts.test.ts holds both lists to promtool.

export const VALID_ALERTS = [
  'up == 0',
  '# A comment.\nabsent(up{job=~"a|b"} == 1) # Another.',
  'sum by (job) (rate(errors_total[5m] offset 1h)) / ignoring (code) group_left sum(rate(all_total[5m])) > .05',
  'max_over_time((rate(errors_total[5m]) > 1)[1h:1m] @ end())',
  'quantile_over_time(0.9, (latency[5m])) > 1',
  "label_replace(up, 'a', `$1`, 'b', '(.*)')",
  'holt_winters(memory[1h], 0.5, 0.5) > 1e9',
  'time() - job:last_success:max > 3600',
];

export const INVALID_ALERTS = [
  ['the pods keep restarting', 'cannot read it from "pods keep restarting" on'],
  ['up ==', 'it ends too early'],
  ['sum(up', 'it ends too early'],
  ['# to do', 'it ends too early'],
  ['up{job=api} == 0', 'cannot read it from "api} == 0" on'],
  ['up = 0', 'cannot read it from "= 0" on'],
  ['rates(errors_total[5m]) > 0', 'cannot read it from "(errors_total[5m]) > 0" on'],
  ['rate(errors_total[5 minutes]) > 0', 'cannot read it from'],
  ['avg(last_5m):avg:system.cpu.user{*} > 80', 'cannot read it from'],
  ['rate(errors_total) > 0', 'rate() needs a range, such as [5m]'],
  ['errors_total[5m] > 0', 'the range errors_total[5m] must be inside a function such as rate()'],
  ['sum(errors_total[5m] offset 1m)', 'the range errors_total[5m] offset 1m must be inside a function'],
  ['sum() > 0', 'sum() needs something to aggregate'],
  ['up{job="api\n} == 0', 'the quote in "api is not closed'],
];
