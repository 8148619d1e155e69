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
  ['the pods keep restarting', 'the mistake is at "pods keep restarting"'],
  ['up ==', 'it ends too early'],
  ['sum(up', 'it ends too early'],
  ['# to do', 'it ends too early'],
  ['up{job=api} == 0', 'the mistake is at "api} == 0"'],
  ['up = 0', 'the mistake is at "= 0"'],
  ['rates(errors_total[5m]) > 0', 'the mistake is at "(errors_total[5m]) > 0"'],
  ['rate(errors_total[5 minutes]) > 0', 'the mistake is at'],
  ['avg(last_5m):avg:system.cpu.user{*} > 80', 'the mistake is at'],
  ['rate(errors_total) > 0', 'rate() needs a range, such as [5m]'],
  ['errors_total[5m] > 0', 'the range errors_total[5m] must be inside a function such as rate()'],
  ['sum(errors_total[5m] offset 1m)', 'the range errors_total[5m] offset 1m must be inside a function'],
  ['sum() > 0', 'sum() needs something to aggregate'],
  ['up{job="api\n} == 0', 'the quote in "api is not closed'],
];
