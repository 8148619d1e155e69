// The game is replaced here, so that a save can be slow. test/live/edit.test.ts saves to a cluster.
import * as fc from 'fast-check';
import { Agent, getGlobalDispatcher, setGlobalDispatcher } from 'undici';
import { expect, onTestFinished, test } from 'vitest';
import { toYaml } from '../../src/kubectl/print/yaml.ts';
import { output, reply, text } from '../../src/reply/reply.ts';
import { createBot } from '../../src/slack/bot.ts';
import { boxesFor, textOf } from '../../src/slack/edit-form.ts';
import { slackServices } from '../../src/slack/services.ts';
import { jsonLog } from '../../src/telemetry/log.ts';
import { SEEDED } from '../kubectl/seeded.ts';
import { tokens } from './stand-in.ts';
import { standIn } from './workspace.ts';

const linesOf = (count) =>
  toYaml({ data: Object.fromEntries(Array.from({ length: count }, (_, n) => [`key${n}`, 'old'])) });

/** A bot whose every line opens this text, and that answers a save with `save`. */
async function editing(original, save = async (_saved) => reply(output('configmap/a edited'))) {
  // The program sets its own dispatcher. Here an earlier test's `fetch` may have left Node's, which the socket cannot use.
  const dispatcher = getGlobalDispatcher();
  setGlobalDispatcher(new Agent());
  onTestFinished(() => setGlobalDispatcher(dispatcher));
  const { slack, env } = await standIn();
  const settings = {
    botToken: tokens.bot,
    apiUrl: env.SLACK_API_URL,
    transport: { mode: 'socket', appToken: tokens.app },
  };
  const draft = { line: 'edit configmap/a', text: original, format: 'yaml' };
  const commands = async ({ saved }) =>
    saved ? save(saved) : { parts: [], edit: { step: 'opened', draft }, round: 1 };
  const bot = createBot(
    settings,
    { commands },
    slackServices(
      settings,
      jsonLog(() => {}),
    ),
  );
  await bot.start();
  onTestFinished(() => bot.stop());
  async function lastMessage(pattern) {
    await expect.poll(() => slack.messages.at(-1)?.words).toMatch(pattern);
    return slack.messages.at(-1);
  }
  async function form() {
    await expect.poll(() => slack.forms.has('UALICE')).toBe(true);
    return slack.forms.get('UALICE').blocks.map(({ element }) => element.initial_value);
  }
  return { slack, lastMessage, form };
}

test('the boxes of a form give the text back, even if Slack trims each', async () => {
  const line = fc.stringMatching(/^( {0,8}[a-z#:-][a-z :]{0,200}[a-z])?$/, { size: 'max' });
  const property = fc.property(fc.array(line, { maxLength: 60, size: 'max' }), (lines) => {
    const original = `first:\n${lines.join('\n')}\nlast:\n`;
    expect(textOf(boxesFor(original).map((box) => box.trim()))).toBe(original);
  });
  await fc.assert(property, SEEDED);
});

test('an object that is too long for one input is saved whole, and the channel is told', async () => {
  const saves = [];
  const { slack, form, lastMessage } = await editing(linesOf(300), async (saved) => {
    saves.push(saved.text);
    return reply(output('configmap/a edited'));
  });
  await slack.type('/kubectl edit cm/a');
  expect((await form()).length).toBeGreaterThan(1);
  expect(await slack.submit((box) => box.replace('key299: old', 'key299: new'))).toBeUndefined();
  expect(await lastMessage(/@UALICE saved edit configmap\/a\nconfigmap\/a edited/)).toMatchObject({
    onlyFor: undefined,
  });
  expect(saves).toEqual([linesOf(300).replace('key299: old', 'key299: new')]);
});

test('an object that does not fit gets advice', async () => {
  const { slack, lastMessage } = await editing(linesOf(2000));
  await slack.type('/kubectl edit cm/a');
  await lastMessage(/too big for a form.*patch/);
});

test.each([
  ['a mention', (slack) => slack.mention('edit cm/a')],
  ['a command whose trigger has expired', (slack) => slack.type('/kubectl edit cm/a')],
])('after %s, a private button opens the form', async (_, ask) => {
  const { slack, form, lastMessage } = await editing(linesOf(1));
  slack.expiresTriggers = true;
  await ask(slack);
  const message = await lastMessage(/Open the form/);
  expect(message.onlyFor).toBe('UALICE');
  slack.expiresTriggers = false;
  await slack.choose(message, 'Open the form');
  expect(await form()).toEqual([expect.stringContaining('key0: old')]);
});

test('a refusal that comes after the form has closed brings a button to the changes', async () => {
  let refuse = () => {};
  const refusal = { ...reply(text('Nothing was changed.')), failure: 'refused' };
  const { slack, form, lastMessage } = await editing(
    linesOf(1),
    () => new Promise((resolve) => (refuse = () => resolve(refusal))),
  );
  await slack.type('/kubectl edit cm/a');
  await form();
  expect(await slack.submit((box) => box.replace('old', 'typed'))).toBeUndefined();
  refuse();
  await slack.choose(await lastMessage(/Nothing was changed.*still has your changes/), 'Open the form');
  expect(await form()).toEqual([expect.stringContaining('key0: typed')]);
});
