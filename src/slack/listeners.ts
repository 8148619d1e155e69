import type { App, BlockAction, ButtonAction, StaticSelectAction, types } from '@slack/bolt';
import { isPrivate } from '../commands/commands.ts';
import { commandsIn } from '../commands/kubectl-line.ts';
import { start } from '../commands/round-commands.ts';
import { type CommandTarget, route } from '../commands/route.ts';
import { note, type Player, type Reply, reply, text } from '../reply/reply.ts';
import { toView } from './blocks.ts';
import { readBotMention } from './bot-mention.ts';
import { CHOICE_ACTION, decodeChoice } from './choices.ts';
import { Conversation, type Destination } from './conversation.ts';
import { stripDecoration } from './decoration.ts';
import { duplicateFilter } from './duplicates.ts';
import { EditForms } from './edits.ts';
import type { Handlers } from './handlers.ts';
import { readMarkup } from './markup.ts';
import { isInstalledIn, isMember, type Sender, type SlackInstallation } from './membership.ts';
import { COMMANDS_PER_MINUTE, rateLimit } from './rate-limit.ts';
import type { SlackServices } from './services.ts';

const TOO_FAST = `That is more than ${COMMANDS_PER_MINUTE} commands in a minute. Wait a moment, then try again.`;
const NOT_A_MEMBER = 'This kubedrill answers only members of the workspace or organisation that installed it.';
const MEMBERSHIP_UNKNOWN = `${NOT_A_MEMBER} Slack did not tell me whether you are one. Try a slash command, or \`/drill doctor\`.`;
const NOT_ADDRESSED = 'I did not run that. To run a command, begin the message with my name.';
const EDITED = 'I do not run edited messages. Send the command as a new message.';
const BEFORE_RESTART =
  'I was restarting when you sent that, so I did not run it now. Send it again if you still need it.';
const ONLY_START = 'A workflow can only start a round, with a line that begins `@kubedrill start`.';

/** Adds who clicked to a reply, because Slack does not show clicks to the channel. */
function withWhoClicked(content: Reply, player: Player, line: string): Reply {
  if (content.failure) return { ...content, private: true };
  const needsNoName = content.private || content.parts.length === 0 || line === '/drill ack';
  return needsNoName ? content : { ...content, parts: [text({ player }, ' chose ', { code: line }), ...content.parts] };
}

/** The thread that a message is in. A message that starts a thread has its own id as `thread_ts`, but is in the channel. */
function threadOf({ ts, thread_ts }: { ts?: string | undefined; thread_ts?: string | undefined }): string | undefined {
  return thread_ts === ts ? undefined : thread_ts;
}

function commandIn(line: string): CommandTarget | undefined {
  try {
    return line ? route(line) : undefined;
  } catch {
    return undefined;
  }
}

export function listen(app: App, handlers: Handlers, installation: SlackInstallation, services: SlackServices): void {
  const { commands } = handlers;
  const { outbox, directory, newChannelIds, log } = services;
  const withinLimit = rateLimit(Date.now);
  const isNew = duplicateFilter();
  const forms = new EditForms(commands, services);
  const listeningSince = Date.now();
  const say = async (destination: Destination, content: Reply): Promise<void> =>
    void (await new Conversation(destination, services).say(content));
  const refuse = (destination: Destination, reason: string): Promise<void> =>
    say(destination, { ...reply(text(reason)), private: true });

  /** Why a sender is refused, if they are. In a Slack Connect channel, people of other organisations can click the bot's buttons and mention it. */
  async function refusalFor(id: string, sender: Sender, line = ''): Promise<string | undefined> {
    if (!withinLimit(id, commandsIn(line))) return TOO_FAST;
    const member = await isMember(sender, installation, directory);
    if (member === undefined) return MEMBERSHIP_UNKNOWN;
    return member ? undefined : NOT_A_MEMBER;
  }

  app.command(/.*/, async ({ command, ack }) => {
    const { user_id: user, channel_id: channel, response_url: responseUrl } = command;
    if (!isNew(responseUrl)) return ack();
    // A slash command is not shared with other organisations, and names the workspace that it was typed in.
    if (!isInstalledIn(installation, command.team_id, command.enterprise_id)) return ack(NOT_A_MEMBER);
    const { line, mentions } = readMarkup(`${command.command} ${stripDecoration(command.text)}`);
    if (!withinLimit(user, commandsIn(line))) return ack(TOO_FAST);
    // An ack that is "in channel" makes Slack show everyone what was typed.
    await (isPrivate(line) ? ack() : ack({ response_type: 'in_channel' }));
    const player = await directory.player(user, command.user_name);
    const destination = { channel, user, responseUrl };
    const content = await commands({ channel, player, line, mentions });
    await say(destination, await forms.show(content, player, destination, command.trigger_id));
  });

  app.action<BlockAction<ButtonAction | StaticSelectAction>>(CHOICE_ACTION, async ({ action, body, ack }) => {
    await ack();
    const value = action.type === 'button' ? action.value : action.selected_option.value;
    if (!body.channel || !value || !isNew(body.response_url)) return;
    const [user, channel] = [body.user.id, body.channel.id];
    // A click on an ephemeral message brings no message.
    const thread = threadOf(body.message ?? { ts: body.container?.message_ts, thread_ts: body.container?.thread_ts });
    const destination = { channel, user, responseUrl: body.response_url, thread };
    const refusal = await refusalFor(user, { user, team: body.user.team_id, channel });
    if (refusal) return refuse(destination, refusal);
    const player = await directory.player(user, body.user.username);
    const choice = decodeChoice(value);
    const opened = await forms.clicked(choice.line, body.trigger_id);
    if (opened) return say(destination, opened);
    await say(destination, withWhoClicked(await commands({ channel, player, ...choice }), player, choice.line));
  });

  forms.listen(app, (user) => (withinLimit(user) ? undefined : TOO_FAST));

  async function answerPerson(
    event: types.AppMentionEvent,
    user: string,
    bot: string | undefined,
    isLate: boolean,
  ): Promise<void> {
    const { channel } = event;
    const destination = { channel, user, thread: threadOf(event) };
    const { line, mentions, isAddressed } = readBotMention(event.text, bot, false);
    if (!isAddressed && (event.edited || !commandIn(line))) return;
    const refusal = await refusalFor(user, { user, team: event.user_team ?? event.team, channel }, line);
    if (refusal) return refuse(destination, refusal);
    if (!isAddressed) return refuse(destination, NOT_ADDRESSED);
    if (event.edited || isLate) return refuse(destination, event.edited ? EDITED : BEFORE_RESTART);
    const player = await directory.player(user, event.user_profile?.name);
    const content = await forms.show(await commands({ channel, player, line, mentions }), player, destination);
    await say(
      destination,
      destination.thread && content.parts.length === 0 ? reply(note('The answer is in the channel.')) : content,
    );
  }

  /** Lets a workflow or another app start a round. An app gets no other answer, or two bots could answer each other forever. */
  async function answerWorkflow(event: types.AppMentionEvent, id: string, bot: string | undefined): Promise<void> {
    const { channel, user } = event;
    const destination = { channel, thread: threadOf(event) };
    const { line, mentions, isAddressed } = readBotMention(event.text, bot, true);
    const target = commandIn(line);
    const starts = isAddressed && target?.to === 'drill' && target.command.run === start;
    const isOtherApp = !!user && !('workflow_id' in event);
    if (!starts && (isOtherApp || !(isAddressed || target))) return;
    const team = event.user_team ?? event.team ?? event.bot_profile?.team_id;
    const refusal = await refusalFor(id, { user, team, channel });
    if (refusal) return log.info('a workflow was refused', { channel, cause: refusal });
    if (!starts) return refuse(destination, ONLY_START);
    const player = { id, name: event.username ?? event.bot_profile?.name ?? 'A workflow' };
    handlers.hide(player);
    await say(destination, await commands({ channel, player, line, mentions }));
  }

  app.event('app_mention', async ({ event, body, context }) => {
    if (!isNew(`${event.channel} ${event.ts} ${event.edited?.ts}`)) return;
    // The bot that ran before this one may have run it already.
    const isLate = !!context.retryNum && (body.event_time + 1) * 1000 < listeningSince;
    if (!event.bot_id && event.user) await answerPerson(event, event.user, context.botUserId, isLate);
    else if (event.bot_id && !event.edited && !isLate) await answerWorkflow(event, event.bot_id, context.botUserId);
  });

  app.event('app_home_opened', async ({ event: { user, tab }, body }) => {
    const team = isInstalledIn(installation, body.enterprise_id) ? body.enterprise_id : body.team_id;
    if (tab !== 'home' || (await refusalFor(user, { user, team }))) return;
    const view = toView(await handlers.home(await directory.player(user)));
    await outbox.send('home', ({ views }) => views.publish({ user_id: user, view }));
  });

  app.event('channel_id_changed', async ({ event: { old_channel_id: from, new_channel_id: to } }) => {
    newChannelIds.set(from, to);
    handlers.moveChannel(from, to);
    log.info('a channel has a new id', { from, channel: to });
  });

  app.error(async (error) => log.error('could not answer Slack', error));
}
