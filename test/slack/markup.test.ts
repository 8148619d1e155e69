import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readBotMention } from '../../src/slack/bot-mention.ts';
import { stripDecoration } from '../../src/slack/decoration.ts';
import { readMarkup, writeMarkup } from '../../src/slack/markup.ts';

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
  ['<@UBOT> logs x 2&gt;&amp;1 | grep &amp;lt;', 'logs x 2>&1 | grep &lt;'],
  ['I asked <@UBOT> hint please', undefined],
  ['&gt; <@UBOT> hint', undefined],
  ['`<@UBOT> hint`', undefined],
  ['<@UBOB> <@UBOT> hint', undefined],
  ['Do not type this:\n<@UBOT> giveup', undefined],
])('the message %j gives the command %j', (text, command) => {
  const { line, isAddressed } = readBotMention(text, 'UBOT', false);
  expect(isAddressed ? line : undefined).toBe(command);
});

test.each([
  ['logs x 2&gt;&amp;1 | grep "&lt;none&gt;"', 'logs x 2>&1 | grep "<none>"'],
  ['grep &amp;lt;', 'grep &lt;'],
  ['exec web -- nslookup <http://api.shop.svc|api.shop.svc>', 'exec web -- nslookup api.shop.svc'],
  ['exec web -- wget -qO- <http://api:8080/health>', 'exec web -- wget -qO- http://api:8080/health'],
  ['get pods --sort-by=.<http://metadata.name|metadata.name>', 'get pods --sort-by=.metadata.name'],
  ['<!here> <!channel|@channel> see <#C1|ops> and <#C2|>', '@here @channel see #ops and #C2'],
  ['grep &lt;@U1&gt; &lt;http://a|b&gt;', 'grep <@U1> <http://a|b>'],
])('the markup %j is the plain text %j', (markup, line) => {
  expect(readMarkup(markup)).toEqual({ line, mentions: {} });
});

const player = (id, name) => ({ player: { id, name } });

test.each([
  ['stats <@U1|dana>', 'stats @dana', { '@dana': player('U1', 'dana') }],
  ['stats <@U1>', 'stats @U1', { '@U1': player('U1', 'U1') }],
  ['<@U1|Dana &amp; Co>', '@U1', { '@U1': player('U1', 'Dana & Co') }],
  ['<@U1|dana><@U2|dana>', '@dana @U2', { '@dana': player('U1', 'dana'), '@U2': player('U2', 'dana') }],
  ['&amp;lt; <!subteam^S9|@sre>, @eli', '&lt; @sre, @eli', { '@sre': { group: { id: 'S9', handle: 'sre' } } }],
])('the mentions in %j are data, and survive a button', (markup, line, mentions) => {
  expect(readMarkup(markup)).toEqual({ line, mentions });
  expect(readMarkup(writeMarkup(line, mentions))).toEqual({ line, mentions });
});

test("Slack's markup is read only in src/slack", () => {
  // An entity, a mention or a link, as a string or as a regular expression.
  const markup =
    /&(?:amp|lt|gt);|\b(?:amp|lt|gt)\|(?:amp|lt|gt)\b|<[(?:]*[@#]|(?<!\(\?)<[(?:]*!|subteam|<[(?:]*(?:https?|mailto)\b/;
  const knowing = readdirSync('src', { recursive: true }).filter(
    (file) => file.endsWith('.ts') && markup.test(readFileSync(`src/${file}`, 'utf8')),
  );
  expect(knowing).toContain('slack/markup.ts');
  expect(knowing.filter((file) => !file.startsWith('slack/'))).toEqual([]);
});
