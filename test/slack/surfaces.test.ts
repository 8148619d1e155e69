import { expect, test } from 'vitest';
import { pagerDutyStandIn, TOKEN } from '../schedule/pagerduty-stand-in.ts';
import { kubedrill } from '../support/program.ts';
import { rows } from '../support/rows.ts';
import { workspace } from './workspace.ts';

const PAGE = /^DRILL: /;

test("a game day pages its user group by itself, in the asker's zone, and the button acknowledges it", async () => {
  const { slack, bot, ask, after, choose, get } = await workspace();
  expect(await get('/metrics')).not.toMatch(/^kubedrill_next_game_day/m);
  const page = await after(() => ask('/drill schedule * * * * * @oncall', /Asia\/Kolkata time/), PAGE);
  expect(page.text).toContain('<!subteam^S1>, you are on call');
  expect(page.words).toContain('@S1, you are on call');
  await choose(page, 'Acknowledge', /^@UBOB acknowledged the page/, { user: 'UBOB' });
  expect(rows(bot.database, 'SELECT acknowledged_at >= paged_at AS timed FROM rounds')).toEqual([{ timed: 1 }]);
  expect(await get('/metrics')).toMatch(/^kubedrill_next_game_day_timestamp_seconds \d{10}$/m);
  expect(slack.refusals).toEqual([]);
});

test('a schedule survives a restart, and a question about it is answered with a button', async () => {
  const pagerDuty = await pagerDutyStandIn({
    shifts: [{ schedule: 'PABC123', user: { id: 'P1', summary: 'Dana' }, services: [] }],
  });
  const { bot, serve, ask, choose } = await workspace({
    env: { PAGERDUTY_TOKEN: TOKEN, PAGERDUTY_API_URL: pagerDuty.url },
  });
  const question = await ask('/drill schedule tue 2 pd:PABC123', /14:00 or 02:00/);
  await choose(question, '14:00', /every Tuesday at 14:00.*On call now: Dana/s);
  bot.child.kill('SIGKILL');
  await bot.exited;
  await serve();
  await ask('/drill schedule list', /every Tuesday at 14:00/);
});

test('a mention works in a thread, and so do the buttons of its reply', async () => {
  const { slack, ask, after, choose } = await workspace({ mode: 'http' });
  const { ts: thread } = await ask('/drill start db-down', PAGE);
  expect(await after(() => slack.mention('get sts', { thread }), /db\s+0\/0/)).toMatchObject({ thread_ts: thread });
  const question = await after(() => slack.mention('diagnose oom-limit', { thread }), /In which component/);
  expect(await choose(question, 'api', /Wrong\./)).toMatchObject({ thread_ts: thread });
  expect(await after(() => slack.mention('help', { thread }), /diagnose/)).toMatchObject({
    thread_ts: thread,
    onlyFor: 'UALICE',
  });
  expect(slack.refusals).toEqual([]);
});

test("the home tab has the running round, the next game day, one's record and the board, but not others' channels", async () => {
  const { slack, ask } = await workspace();
  await ask('/drill start db-down', PAGE);
  await ask('/drill diagnose db-down db', /Debrief/);
  await ask('/drill schedule tue 10:00 UTC skip today to tomorrow', /Schedule 1/);
  await ask('/drill start finalizer', PAGE);
  await Promise.all(['UALICE', 'UBOB'].map((user) => slack.openHome(user)));
  await expect.poll(() => slack.homes.size).toBe(2);
  expect(slack.homes.get('UALICE').words).toMatch(
    /#C1 was paged.*#C1 Schedule 1.*took part in 1 round.*Practice leaderboard/s,
  );
  expect(slack.homes.get('UALICE').words).not.toContain('finalizer');
  expect(slack.homes.get('UBOB').words).not.toContain('C1');
  expect(slack.refusals).toEqual([]);
});

test('a debrief brings a picture, and the exports come as files', async () => {
  const { slack, ask } = await workspace();
  await ask('/drill start db-down', PAGE);
  await expect.poll(() => slack.files).toHaveLength(1);
  await ask('/drill giveup', /Debrief/);
  for (const [index, line] of ['/drill debrief markdown', '/drill export'].entries()) {
    await expect.poll(() => slack.files).toHaveLength(index + 2);
    await slack.type(line);
  }
  await expect
    .poll(() => slack.files.map(({ filename }) => filename))
    .toEqual(['alert.png', 'traffic.png', 'postmortem-1.md', 'kubedrill-rounds.csv']);
  const [, picture, postmortem, csv] = slack.files;
  expect([picture.bytes.toString('latin1', 1, 4), picture.bytes.readUInt32BE(16)]).toEqual(['PNG', 900]);
  expect(postmortem.content).toMatch(/^# Postmortem/);
  expect(csv.content).toMatch(/^\ufeffround,paged_at,.*\r\n1,.*,db-down,/);
  expect(slack.refusals).toEqual([]);
});

test('without the right to upload, the picture becomes text', async () => {
  const { slack, ask } = await workspace();
  slack.scopes = slack.scopes.filter((scope) => scope !== 'files:write');
  await ask('/drill start db-down', PAGE);
  await ask('/drill giveup', /^Checkout error rate.*█.*\^ injection/s);
});

test('metrics count what has ended, and hold no user and no drill', async () => {
  const { ask, get } = await workspace();
  await ask('/drill start db-down', PAGE);
  await ask('/kget pods');
  expect(await get('/metrics')).toContain('\nkubedrill_time_to_acknowledge_seconds_count 0\n');
  await ask('/drill diagnose db-down db', /Debrief/);
  const metrics = await get('/metrics');
  for (const sample of [
    'rounds_total{outcome="solved"} 1',
    'rounds_total{outcome="void"} 0',
    'time_to_acknowledge_seconds_count 1',
    'time_to_mitigate_seconds_count 0',
    'time_to_diagnose_seconds_count 1',
    'command_duration_seconds_count{command="kubectl"} 1',
    'reset_failures_total 0',
    'slack_connected 1',
  ]) {
    expect(metrics).toContain(`\nkubedrill_${sample}\n`);
  }
  expect(metrics).not.toMatch(/alice|db-down|"C1"/i);
});

test('the doctor names each thing that is wrong, and how to fix it', async () => {
  const { slack, env, ask } = await workspace();
  await ask('/drill schedule tue 10:00', /Schedule 1/);
  expect(await ask('/drill doctor', /0 failures and 1 warning/)).toMatchObject({ onlyFor: 'UALICE' });

  slack.scopes = slack.scopes.filter((scope) => scope !== 'users:read');
  slack.strangers.add('C1');
  const slips = { SLACK_APP_TOKEN: 'xapp-revoked', KUBEDRILL_ADMINS: '@lead', KUBEDRILL_SANDBOX: 'one' };
  const { code, stdout } = await kubedrill(['doctor'], { env: { ...env, ...slips } });
  expect(code).toBe(1);
  for (const finding of [
    'FAILED KUBEDRILL_ADMINS holds "@lead", which is not a Slack id. Use member ids',
    'FAILED the bot is not in the channel C1. Type `/invite @kubedrill` there.',
    'FAILED Slack refused SLACK_APP_TOKEN (invalid_auth). Make an app-level token',
    'WARNING the app is missing the scopes users:read. Update it',
    'WARNING KUBEDRILL_SANDBOX is set, but is not a setting. Did you mean KUBEDRILL_SANDBOXES?',
    'can be written',
  ]) {
    expect(stdout).toContain(finding);
  }
  expect(stdout).not.toContain('revoked');
});
