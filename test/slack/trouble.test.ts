import { expect, test } from 'vitest';
import { kubedrill } from '../support/program.ts';
import { rows } from '../support/rows.ts';
import { signed, tokens } from './stand-in.ts';
import { workspace } from './workspace.ts';

const PAGE = /^DRILL: /;

test('a command, a click or a mention that is delivered twice is done once', async () => {
  const { slack, bot, ask, after, choose } = await workspace();
  const page = await ask('/drill start db-down', PAGE);
  for (const act of [
    () => ask('/kget pods'),
    () => choose(page, 'Hint'),
    () => after(() => slack.mention('hint'), /Hint 2/),
  ]) {
    await act();
    await slack.redeliver();
  }
  await ask('/drill status', /2 hints/);
  expect(rows(bot.database, 'SELECT count(*) AS actions FROM actions')).toEqual([{ actions: 3 }]);
});

test('people of another workspace are refused, by command, click and mention', async () => {
  const { slack, bot, ask, after, choose } = await workspace();
  const page = await ask('/drill start db-down', PAGE);
  const [stranger, refusal] = [{ user: 'UEVE', team: 'T2' }, /only members of the workspace/];
  await ask('/drill abort', refusal, stranger);
  await choose(page, 'Hint', refusal, stranger);
  await after(() => slack.mention('hint', stranger), refusal);
  expect(rows(bot.database, 'SELECT ended_at, (SELECT count(*) FROM actions) AS actions FROM rounds')).toEqual([
    { ended_at: null, actions: 0 },
  ]);
});

test('HTTP requests that are unsigned, forged, stale or oversized are refused', async () => {
  const { slack, bot } = await workspace({ mode: 'http' });
  const body = 'command=%2Fdrill&text=start&user_id=U1&channel_id=C1&team_id=T1';
  const requests = [
    { method: 'POST', body },
    signed(body, { secret: 'guessed' }),
    signed(body, { at: Date.now() - 6 * 60_000 }),
    signed(`${body}&padding=${'x'.repeat(2 ** 20)}`),
  ];
  const statuses = [];
  for (const request of requests) statuses.push((await fetch(slack.botUrl, request)).status);
  expect(statuses).toEqual([401, 401, 401, 413]);
  expect(rows(bot.database, 'SELECT * FROM rounds')).toEqual([]);
  expect(bot.stdout).not.toContain(tokens.signingSecret);
});

test.each([
  ['dropped', (socket) => socket.terminate()],
  ['left silently dead', (socket) => socket.pause()],
])('when the socket is %s, /readyz says so, and the round goes on over a new one', async (_, harm) => {
  const { slack, ask, get } = await workspace();
  await ask('/drill start db-down', PAGE);
  expect(await get('/readyz')).toBe('200 slack: ok\ndatabase: ok\n');
  slack.upgradeStatus = 502;
  harm(slack.sockets[0]);
  await expect.poll(() => get('/readyz')).toMatch(/^503 slack: not connected.*HTTP 502/);
  expect(await get('/healthz')).toBe('200 ok\n');
  slack.upgradeStatus = undefined;
  await expect.poll(() => get('/readyz')).toMatch(/^200/);
  await ask('/drill diagnose db-down db', /^Correct!/);
});

test('a page and a debrief outlast an outage, and the clock waits for the page', async () => {
  const { slack, bot, ask } = await workspace();
  slack.outages = [429, 500, 500, 500, 500];
  let delivered: number;
  slack.onMessage = () => (delivered ??= Date.now());
  await ask('/drill start db-down', PAGE);
  slack.outages = [500, 500, 500];
  await ask('/drill diagnose db-down db', /Debrief.*found it/s);
  expect(slack.outages).toEqual([]);
  expect(rows(bot.database, 'SELECT paged_at FROM rounds')[0].paged_at).toBeGreaterThanOrEqual(delivered);
  expect(bot.stdout).not.toMatch(/xoxb-|xapp-/);
});

test('a channel that hangs or is archived holds up no other, and its debrief is kept', async () => {
  const { slack, ask } = await workspace();
  slack.hanging.add('C2');
  await slack.type('/drill start', { channel: 'C2' });
  await ask('/drill start db-down', PAGE);
  // The page's picture follows it in the background, and would be refused too.
  await expect.poll(() => slack.files).toHaveLength(1);
  slack.archived.add('C1');
  await slack.type('/drill diagnose db-down db');
  await expect.poll(() => slack.refusals).toContain('chat.postMessage: is_archived');
  await ask('/drill start', PAGE, { channel: 'C3' });
  slack.archived.clear();
  await ask('/drill debrief', /Debrief: db-down.*found it/s);
});

test('a second bot on the same database is refused, and the first plays on', async () => {
  const { env, ask } = await workspace();
  await ask('/drill start db-down', PAGE);
  const second = await kubedrill(['serve'], { env });
  expect(second).toMatchObject({ code: 1, stderr: expect.stringContaining('Another "kubedrill serve" is using') });
  expect((await kubedrill(['play'], { env })).code).toBe(0);
  await ask('/drill diagnose db-down db', /^Correct!/);
});

test.each([
  ['SIGTERM', 'The bot is restarting.', 0],
  ['SIGKILL', 'The bot stopped unexpectedly.', null],
])('after %s the round is void with a message, and counts against nobody', async (signal, remark, code) => {
  const { slack, bot, serve, ask } = await workspace();
  await ask('/drill start db-down', PAGE);
  await ask('/kget pods');
  bot.child.kill(signal);
  expect(await bot.exited).toBe(code);
  await serve();
  await expect
    .poll(() => rows(bot.database, 'SELECT outcome, told FROM rounds'))
    .toEqual([{ outcome: 'void', told: 1 }]);
  expect(slack.messages.filter(({ words }) => words.includes(`This round is void. ${remark}`))).toHaveLength(1);
  await ask('/drill stats', /has not finished a round/);
});

test('a second Ctrl-C does not cut the shutdown short, and a Slack that hangs does not hold it up for ever', async () => {
  const { slack, bot, serve, ask, after } = await workspace();
  await ask('/drill start db-down', PAGE);
  await ask('/kget pods');
  slack.hanging.add('C1');
  bot.child.kill('SIGINT');
  await expect.poll(() => bot.stdout).toContain('"message":"stopping"');
  bot.child.kill('SIGINT');
  expect(await bot.exited).toBe(0);
  slack.hanging.clear();
  await after(serve, /This round is void. The bot is restarting./);
});
