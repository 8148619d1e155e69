import { expect, test } from 'vitest';
import { pagerDutyStandIn, TOKEN } from '../schedule/pagerduty-stand-in.ts';
import { kubedrill } from '../support/program.ts';
import { rows } from '../support/rows.ts';
import { workspace } from './workspace.ts';

const PAGE = /^DRILL: /;
const shown = (slack, pattern) => slack.messages.filter(({ words, typedBy }) => !typedBy && pattern.test(words));

test('a page and a reply that Slack confirms only after 11 seconds are shown once', async () => {
  const { slack, bot, ask } = await workspace();
  slack.answerAfterMs = 11_000;
  await ask('/drill leaderboard', /empty/);
  await ask('/drill start db-down', PAGE);
  await expect.poll(() => rows(bot.database, 'SELECT id FROM rounds WHERE paged_at')).toHaveLength(1);
  expect(shown(slack, /empty|^DRILL: /)).toHaveLength(2);
  slack.answerAfterMs = 0;
});

test('replies over the rate limit all arrive, and hold up no other channel', async () => {
  const { slack, ask } = await workspace();
  slack.limitsRate = true;
  // Without the bot in it, this channel has only its response URLs.
  slack.strangers.add('C2');
  for (let sent = 0; sent < 6; sent += 1) await slack.mention('status');
  for (let sent = 0; sent < 3; sent += 1) await slack.type('/drill status', { channel: 'C2' });
  await ask('/drill leaderboard', /empty/, { channel: 'C3' });
  await expect.poll(() => shown(slack, /No round is running/)).toHaveLength(9);
  expect(slack.messages.at(-1).channel).toBe('C1');
});

test('a reply outlasts a short outage', async () => {
  const { slack, after } = await workspace();
  slack.outages = [503, 503, 503, 503];
  await after(() => slack.mention('status'), /No round is running/);
});

test('a dropped socket is replaced without waiting for the pong time-out, and a notice leaves no gap', async () => {
  const { slack, ask } = await workspace();
  // The bot pings a new socket after a third of that time-out. A second bot is the clock.
  const { slack: clock } = await workspace();
  let pings = 0;
  clock.sockets[0].on('ping', () => (pings += 1));
  slack.sockets[0].terminate();
  await expect.poll(() => slack.socketsOpened).toBe(2);
  expect(pings).toBeLessThan(2);

  const [old] = slack.sockets;
  old.send(JSON.stringify({ type: 'disconnect', reason: 'warning' }));
  await expect.poll(() => slack.sockets).toHaveLength(2);
  old.send(JSON.stringify({ type: 'disconnect', reason: 'refresh_requested' }));
  await expect.poll(() => slack.sockets).toHaveLength(1);
  await ask('/drill status', /No round is running/);
  expect(slack.socketsOpened).toBe(3);
});

test("the doctor opens a socket, and leaves the running bot's alone", async () => {
  const { slack, env, ask } = await workspace();
  const [own] = slack.sockets;
  await ask('/drill doctor', /its socket is open/);
  expect(slack.socketsOpened).toBe(1);
  expect((await kubedrill(['doctor'], { env })).stdout).toContain('its socket opens');
  expect(slack.socketsOpened).toBe(2);
  await expect.poll(() => slack.sockets).toEqual([own]);
});

test('a schedule is refused where the bot could not page', async () => {
  const { slack, bot, ask } = await workspace();
  slack.strangers.add('C1');
  slack.unseen.add('G1');
  for (const channel of ['C1', 'G1'])
    await ask('/drill schedule tue 10:00', /Nothing is scheduled.*\/invite @kubedrill/, { channel });
  await ask('/drill schedule tue 10:00', /direct message/, { channel: 'D1' });
  expect(rows(bot.database, 'SELECT * FROM schedules')).toEqual([]);
});

test("a PagerDuty link is read in each of Slack's forms", async () => {
  const pagerDuty = await pagerDutyStandIn({
    shifts: [{ schedule: 'PABC123', user: { id: 'P1', summary: 'Dana' }, services: [] }],
  });
  const { ask } = await workspace({ env: { PAGERDUTY_TOKEN: TOKEN, PAGERDUTY_API_URL: pagerDuty.url } });
  const link = 'acme.pagerduty.com/schedules/PABC123';
  for (const form of [`<https://${link}|${link}>`, `<http://${link}|${link}>`, `*<https://${link}|Primary>*`])
    expect((await ask(`/drill schedule tue 10:00 ${form}`)).words).toContain('PagerDuty schedule PABC123');
});

test("a channel's round, schedule and scores follow its new id", async () => {
  const { slack, bot, ask } = await workspace();
  const [before, now] = [{ channel: 'G1' }, { channel: 'C9' }];
  await ask('/drill schedule tue 10:00 skip today to tomorrow', /Schedule 1/, before);
  await ask('/drill start db-down', PAGE, before);
  await ask('/drill diagnose db-down db', /Debrief/, before);
  await expect.poll(() => slack.files).toHaveLength(2);
  await ask('/drill start finalizer', PAGE, before);
  await expect.poll(() => slack.files).toHaveLength(3);
  await slack.changeChannelId('G1', 'C9');
  await expect.poll(() => bot.stdout).toContain('a channel has a new id');
  expect(await ask('/drill diagnose finalizer db', /Debrief/, now)).toMatchObject(now);
  await ask('/drill schedule list', /Schedule 1/, now);
  expect(rows(bot.database, 'SELECT entrant, played FROM totals WHERE board IN (1, 3)')).toEqual([
    { entrant: 'C9', played: 2 },
  ]);
  expect(slack.refusals).toEqual([]);
});

test('in an app without that event, the doctor names it, and the old schedule can be removed', async () => {
  const { slack, env, ask } = await workspace();
  slack.events = slack.events.filter((event) => event !== 'channel_id_changed');
  await ask('/drill schedule tue 10:00 skip today to tomorrow', /Schedule 1/, { channel: 'G1' });
  await ask('/drill schedule remove 1', /This channel has no schedule 1/);
  await slack.changeChannelId('G1', 'C9');
  expect((await kubedrill(['doctor'], { env })).stdout).toMatch(/FAILED .*G1.*add the bot event channel_id_changed/);
  await ask('/drill schedule remove 1', /Schedule 1 is removed/);
});

test('game days pass over people who are gone, and a page that is refused is reported', async () => {
  const { slack, ask } = await workspace({ env: { KUBEDRILL_ADMINS: 'UALICE,UBOB' } });
  slack.deactivated.add('UGONE').add('UBOB');
  slack.privateChannels.set('G1', ['UALICE', 'UGONE', 'UDANA']);
  slack.restricted.add('C2').add('C3');
  await ask('/drill schedule * * * * * <@UGONE> <@ULEFT> <@UDANA>', /Schedule 1/, { channel: 'G1' });
  await ask('/drill schedule * * * * *', /Schedule 2/, { channel: 'C2' });
  await ask('/drill schedule * * * * *', /Schedule 3/, { channel: 'C3', user: 'UBOB' });
  await expect
    .poll(() => shown(slack, PAGE))
    .toMatchObject([{ text: expect.stringContaining('<@UDANA>, you are on call') }]);
  for (const channel of ['C2', 'C3']) {
    const report = new RegExp(`cannot page #${channel}.*lets only some people post`);
    await expect.poll(() => shown(slack, report)[0]).toMatchObject({ channel: 'UALICE' });
  }
});
