import { expect, test } from 'vitest';
import { stripDecoration } from '../../src/slack/markup.ts';
import { readMention } from '../../src/slack/mentions.ts';

test.each([
  ['pod *db-0*', 'pod db-0'],
  ['pod _db-0_ ~api-1~', 'pod db-0 api-1'],
  ['*pod db-0* -n *_shop_*', 'pod db-0 -n shop'],
  ['deploy/*api* -l app=*web*', 'deploy/api -l app=web'],
  ['pods *-o wide*', 'pods -o wide'],
  ['pod *`db-0`*', 'pod `db-0`'],
  ['deploy/api | grep *DB_HOST*', 'deploy/api | grep DB_HOST'],
  ['diagnose the api’s _DB_HOST_ is *wrong*, isn’t it', 'diagnose the api’s DB_HOST is wrong, isn’t it'],
  ['*start* easy :rocket:', 'start easy'],
  ['&gt; get pods', 'get pods'],
  ['schedule tue *10:00* *<@U1|a_b>*', 'schedule tue 10:00 <@U1|a_b>'],
  ['<https://a.pagerduty.com/schedules/P1|a.pagerduty.com/schedules/P1>', '<https://a.pagerduty.com/schedules/P1>'],
  ['<http://a.eu.pagerduty.com/schedules#P1|Primary on-call>', '<https://a.eu.pagerduty.com/schedules#P1>'],
  ['curl <http://api/a/long/path|http://api/a/lo…>', 'curl <http://api/a/long/path>'],
])('%s is read as %s', (typed, plain) => {
  expect(stripDecoration(typed)).toBe(plain);
});

test.each([
  'schedule * * * * *',
  'schedule cron */15 9-17 */2 * *',
  'schedule tue 10:00 America/Port_of_Spain',
  'pods -o custom-columns=A:.spec.containers[*].name,B:.spec.containers[*].image',
  'pods -o jsonpath={.items[*].spec.*}',
  `deploy/api | grep ' *a* ' | grep “ _b_ :c: ”`,
  'deploy/api -- env | grep _HOST_',
  'deploy/api | grep -E a.*b.*',
  'deploy/web -- nslookup _postgres._tcp.db',
  "auth can-i '*' '*'",
  'auth can-i * *',
  'pod `*db-0*`',
  'nslookup <http://db.shop.svc|db.shop.svc>',
])('%s has no decoration', (typed) => {
  expect(stripDecoration(typed)).toBe(typed);
});

test.each([
  ['<@UBOT> hint', 'hint'],
  [' <@UBOT|kubedrill>: hint, please', 'hint'],
  [':wave: Hey <@UBOT>, *hint*', 'hint'],
  ['*<@UBOT> get pods*', 'get pods'],
  ['*<@UBOT>* `/drill status`', '/drill status'],
  ['<@UBOT>', ''],
  ['I asked <@UBOT> hint please', undefined],
  ['&gt; <@UBOT> hint', undefined],
  ['`<@UBOT> hint`', undefined],
  ['<@UBOB> <@UBOT> hint', undefined],
  ['Do not type this:\n<@UBOT> giveup', undefined],
])('the message %j gives the command %j', (text, command) => {
  const { line, isAddressed } = readMention(text, 'UBOT', false);
  expect(isAddressed ? line : undefined).toBe(command);
});
