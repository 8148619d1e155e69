import { describe, expect, test } from 'vitest';
import { SHORT_FORMS } from '../../src/commands/short-forms.ts';
import { limits } from '../../src/kubectl/limits.ts';
import { COMMANDS_PER_MINUTE } from '../../src/slack/rate-limit.ts';
import { kubedrill } from '../support/program.ts';
import { rows } from '../support/rows.ts';
import { manifest, tokens } from './stand-in.ts';
import { standIn, workspace } from './workspace.ts';

const BOB = { user: 'UBOB' };
const PAGE = /^DRILL: /;

describe.each(['socket', 'http'])('over %s', (mode) => {
  test('a round is played from the page to the leaderboard', async () => {
    const { slack, bot, ask, choose } = await workspace({ mode });
    const page = await ask('/drill start db-down', PAGE);
    expect(page.words).toContain('recording');

    expect((await ask('/kget statefulsets', /./, BOB)).words).toMatch(/db\s+0\/0/);
    expect((await choose(page, 'Get pods')).words).toMatch(/@UALICE chose \/kget pods\nNAME\s+READY/);
    expect((await ask('/kendpoints db')).words).toContain('<none>');
    expect(JSON.stringify(slack.messages)).not.toContain('db-down');

    const verdict = await ask('/drill diagnose someone scaled postgres to zero replicas', /./, BOB);
    expect(verdict.words).toMatch(/^Correct!.*Debrief: db-down/s);
    expect((await ask('/drill leaderboard')).words).toMatch(/1\. @UBOB {2}\d+ points, 1 of 1 solved/);

    expect(rows(bot.database, 'SELECT player FROM scores')).toContainEqual({ player: 'UBOB' });
    expect(slack.messages.filter(({ onlyFor }) => onlyFor)).toEqual([]);
    expect(slack.messages).toContainEqual(expect.objectContaining({ typedBy: 'UBOB', words: '/kget statefulsets' }));
    expect(slack.messages).toContain(page);
    expect(slack.refusals).toEqual([]);
  });
});

test('the manifest declares each command that the bot answers', () => {
  const declared = manifest.features.slash_commands.map(({ command }) => command);
  expect(declared).toEqual(['drill', ...SHORT_FORMS.keys(), 'kgraph'].map((name) => `/${name}`));
});

test('a mistyped start is shown to nobody else, since it may hold the answer', async () => {
  const { slack, ask } = await workspace();
  for (const line of ['/drill start imag-tag', '/drill strat image-tag']) await ask(line, /Did you mean/);
  expect(slack.messages.map(({ onlyFor }) => onlyFor)).toEqual(['UALICE', 'UALICE']);
});

test('the picker and its follow-up question make a diagnosis, and old buttons do nothing', async () => {
  const { slack, ask, choose } = await workspace();
  const page = await ask('/drill start finalizer', PAGE);
  const picker = await choose(page, 'Diagnose');
  const [title] = slack.messages
    .at(-1)
    .blocks.at(-1)
    .elements[0].option_groups.flatMap(({ options }) => options)
    .filter(({ value }) => value.endsWith(' finalizer'))
    .map(({ text }) => text.text);
  const question = await choose(picker, title, /In which component/);
  await choose(question, 'db', /Correct!/);

  await ask('/drill start finalizer', PAGE);
  expect(await choose(question, 'db')).toMatchObject({
    words: 'That button belongs to a round that is over.',
    onlyFor: 'UALICE',
  });
  expect(slack.refusals).toEqual([]);
});

test('text is decoded exactly once, and is stored as it was typed', async () => {
  const { bot, ask, after, slack } = await workspace();
  await ask('/drill start db-down', PAGE);
  const typed = "pod db-0 -o name 2>&1 | sed 's/^/\\&lt;/'";
  const sent = typed.replaceAll('&', '&amp;').replaceAll('>', '&gt;');
  expect((await ask(`/kget ${sent}`)).words).toMatch(/^&lt;/);
  expect((await after(() => slack.mention(`get ${sent}`), /./)).words).toMatch(/^&lt;/);
  const stored = rows(bot.database, "SELECT text FROM actions WHERE kind = 'command'");
  expect(stored).toEqual([{ text: `get ${typed}` }, { text: `get ${typed}` }]);
});

test('the answer to a question about a schedule keeps whom it mentions', async () => {
  const { ask, choose } = await workspace();
  const question = await ask('/drill schedule tue 2 UTC <@UDANA|dana>', /14:00 or 02:00/);
  expect(question.words).toContain('/drill schedule tue 14:00 UTC @dana');
  expect((await choose(question, '14:00', /Schedule 1/)).words).toContain('It pages @UDANA');
});

test('long output is cut, says so, and goes up whole as a file', async () => {
  const { slack, ask } = await workspace();
  await ask('/drill start db-down', PAGE);
  const { words } = await ask('/kdescribe pods');
  const [, shown, total] = /Cut to the first (\d+) of (\d+) lines/.exec(words);
  const file = () => slack.files.find(({ filename }) => filename === 'output.txt');
  await expect.poll(file).toBeDefined();
  const lines = file().content.trimEnd().split('\n');
  expect(lines).toHaveLength(Number(total));
  expect(words).toContain(lines.slice(0, Number(shown)).join('\n'));
  expect(slack.refusals).toEqual([]);
});

test('when the upload is refused, the output follows in messages', async () => {
  const { slack, ask } = await workspace();
  slack.scopes = slack.scopes.filter((scope) => scope !== 'files:write');
  // The page's graph follows it as text.
  await ask('/drill start db-down', /^Checkout error rate.*█/s);
  await ask('/kdescribe pods', /refused the whole output as a file \(missing_scope\)\. Here it is in \d parts/);
  await expect.poll(() => slack.messages.at(-1).words).toContain('/app/worker.mjs');
});

test('a used-up response URL loses no reply', async () => {
  const { slack, ask } = await workspace();
  slack.responseUses = 0;
  expect(await ask('/drill leaderboard', /empty/)).toMatchObject({ onlyFor: undefined });
  expect(await ask('/drill help', /diagnose/)).toMatchObject({ onlyFor: 'UALICE' });
});

test('in a channel without the bot, start asks for an invitation and leaves no round behind', async () => {
  const { slack, ask } = await workspace();
  slack.strangers.add('C1');
  await ask('/drill start', /\/invite @kubedrill/);
  slack.strangers.clear();
  await ask('/drill start', PAGE);
});

test('channels have rounds of their own', async () => {
  const { ask } = await workspace();
  await ask('/drill start db-down', PAGE);
  await ask('/kget pods', /No round is running here/, { channel: 'C2' });
  await ask('/drill start false-alarm', PAGE, { channel: 'C2' });
  await ask('/kget statefulsets', /1\/1/, { channel: 'C2' });
  await ask('/kget statefulsets', /0\/0/);
});

test('a flood of commands is refused for that user alone', async () => {
  const { slack, ask } = await workspace();
  await Promise.all(Array.from({ length: COMMANDS_PER_MINUTE }, () => slack.type('/drill status')));
  await ask('/drill status', /more than \d+ commands in a minute/);
  await ask('/drill leaderboard', /empty/, BOB);
});

test('each command of a line is answered, and counts toward the limit', async () => {
  const { slack, ask } = await workspace();
  await ask('/drill start db-down', PAGE, BOB);
  await ask(
    '/kget svc -o name &amp;&amp; k get $(get sts -o name) -o name',
    /service\/web.*statefulset.apps\/db/s,
    BOB,
  );
  const full = Array(limits.commandsPerLine).fill('version').join('; ');
  const lines = COMMANDS_PER_MINUTE / limits.commandsPerLine;
  await Promise.all(Array.from({ length: lines }, () => slack.type(`/kubectl ${full}`)));
  await ask('/drill status', /more than \d+ commands in a minute/);
});

test.each([
  [{ SLACK_BOT_TOKEN: '' }, 'Set SLACK_BOT_TOKEN'],
  [{ SLACK_APP_TOKEN: '' }, 'Set SLACK_APP_TOKEN for Socket Mode, or SLACK_SIGNING_SECRET'],
  [{ SLACK_BOT_TOKEN: tokens.app }, 'SLACK_BOT_TOKEN holds an app-level token'],
  [{ SLACK_BOT_TOKEN: 'xoxb-revoked' }, 'Slack refused SLACK_BOT_TOKEN (invalid_auth)'],
  [{ SLACK_APP_TOKEN: 'xapp-revoked' }, 'Slack refused SLACK_APP_TOKEN (invalid_auth)'],
  [{ SLACK_APP_TOKEN: '', SLACK_SIGNING_SECRET: 'secret', PORT: 'http' }, 'PORT is "http"'],
])('serve with %j stops with one clear line', async (mistake, message) => {
  const { env } = await standIn();
  const { code, stdout, stderr } = await kubedrill(['serve'], {
    env: { ...env, SLACK_APP_TOKEN: tokens.app, ...mistake },
  });
  expect(code).toBe(2);
  expect(stderr.trimEnd().split('\n')).toEqual([expect.stringContaining(message)]);
  expect(stdout + stderr).not.toContain('revoked');
});
