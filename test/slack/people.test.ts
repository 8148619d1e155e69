import { expect, test } from 'vitest';
import { rows } from '../support/rows.ts';
import { workspace } from './workspace.ts';

const PAGE = /^DRILL: /;
const PODS = /NAME\s+READY/;
const REFUSAL = /only members of the workspace/;

test.each(['socket', 'http'])(
  'on Enterprise Grid over %s, the organisation plays and outsiders do not',
  async (mode) => {
    const { slack, bot, ask, after, choose } = await workspace({ mode, grid: true });
    const page = await ask('/drill start db-down', PAGE);
    for (const outsider of [
      { user: 'UEVE', team: 'T2' },
      { user: 'UPAT', team: 'TPARTNER' },
    ]) {
      await ask('/drill hint', REFUSAL, outsider);
      await choose(page, 'Hint', REFUSAL, outsider);
      await after(() => slack.mention('hint', outsider), REFUSAL);
      await slack.openHome(outsider.user, outsider);
    }
    expect(rows(bot.database, 'SELECT * FROM actions')).toEqual([]);

    // The channel is shared outside by now, so events name the other side in their envelope.
    const members = [
      { user: 'UALICE', team: 'T1' },
      { user: 'USAM', team: 'TSIBLING' },
      { user: 'WORG', team: 'E1' },
    ];
    for (const member of members) {
      await ask('/kget pods', PODS, member);
      await choose(page, 'Get pods', PODS, member);
      await after(() => slack.mention('get pods', member), PODS);
      await slack.openHome(member.user, member);
    }
    await expect.poll(() => [...slack.homes.keys()].sort()).toEqual(members.map(({ user }) => user));
  },
);

test('without users:read, a sibling workspace plays only where no outsider can be', async () => {
  const { slack, ask, choose } = await workspace({ grid: true });
  slack.scopes = slack.scopes.filter((scope) => scope !== 'users:read');
  const page = await ask('/drill start db-down', PAGE);
  await choose(page, 'Get pods', PODS, { user: 'USAM', team: 'TSIBLING' });
  await choose(page, 'Get pods', /did not tell me whether you are one/, { user: 'UEVE', team: 'T2' });
});

test('someone who plays only by mention has a name in the exports', async () => {
  const { slack, after } = await workspace();
  const say = (line, pattern) => after(() => slack.mention(line, { user: 'UCAROL' }), pattern);
  await say('start db-down', PAGE);
  await say('describe *sts* _db_', /^Name:\s+db/);
  await say('diagnose db-down db', /Debrief/);
  for (const line of ['export', 'debrief markdown']) await slack.mention(line);
  const exported = () => slack.files.filter(({ filename }) => !filename.endsWith('.png'));
  await expect.poll(exported).toHaveLength(2);
  for (const { content } of exported()) {
    expect(content).toContain('carol');
    expect(content).not.toContain('UCAROL');
  }
});

test('talk about the bot, an edit and a message from before a restart run nothing', async () => {
  const { slack, bot, ask, after } = await workspace();
  await ask('/drill start db-down', PAGE);
  await slack.write('I think <@UBOT> is fun');
  for (const [text, how, answer] of [
    ['I asked <@UBOT> hint please', {}, /begin the message with my name/],
    ['<@UBOT> hint', { edits: '0.000001' }, /do not run edited messages/],
    ['<@UBOT> hint', { sentAt: Date.now() - 300_000 }, /I was restarting/],
  ]) {
    expect(await after(() => slack.write(text, how), answer)).toMatchObject({ onlyFor: 'UALICE' });
  }
  expect(slack.messages).toHaveLength(4);
  expect(rows(bot.database, 'SELECT * FROM actions')).toEqual([]);
});

test('a workflow of the workspace can start a round and do nothing else, and is on no board', async () => {
  const { slack, bot, ask, after } = await workspace();
  await slack.runWorkflow('<@UBOT> start', { channel: 'C2', team: 'T2' });
  await after(() => slack.runWorkflow('It is Friday!\n<@UBOT> start db-down\nGood luck.'), PAGE);
  await after(() => slack.runWorkflow('<@UBOT> giveup'), /can only start a round/);
  await after(() => slack.runWorkflow('<@UBOT> start'), /already running in this channel/);
  await ask('/drill diagnose db-down db', /Debrief/);
  expect((await ask('/drill leaderboard')).words).not.toContain('Friday');
  expect(rows(bot.database, 'SELECT channel, name FROM rounds JOIN players ON players.id = started_by')).toEqual([
    { channel: 'C1', name: 'Friday drill' },
  ]);
  expect(slack.refusals).toEqual([]);
});

test('a click on a page that has replies is answered in the channel', async () => {
  const { slack, ask, after, choose } = await workspace();
  const page = await ask('/drill start db-down', PAGE);
  await after(() => slack.mention('status', { thread: page.ts }), /./);
  expect((await choose(page, 'Get pods', PODS)).thread_ts).toBeUndefined();
});
