import { type Chat, TERMINAL_CHANNEL } from '../reply/chat.ts';
import type { Reply } from '../reply/reply.ts';
import { toMessages } from './blocks.ts';
import { Conversation } from './conversation.ts';
import type { SlackServices } from './services.ts';
import { explainPostFailure } from './slack-errors.ts';

export function slackChat(services: SlackServices): Chat {
  const { outbox, directory, newChannelIds } = services;
  /** The id of each channel's latest progress message. It resolves after the updates sent so far. */
  const reports = new Map<string, Promise<string | undefined>>();

  async function updateReport(channel: string, content: Reply): Promise<void> {
    const [message] = toMessages(content);
    const updated = Promise.resolve(reports.get(channel)).then(async (ts) => {
      if (ts && message)
        await outbox.send('update', ({ chat }) => chat.update({ channel, ts, ...message }), 0).catch(() => undefined);
      return ts;
    });
    reports.set(channel, updated);
    await updated;
  }

  return {
    serves: (channel) => channel !== TERMINAL_CHANNEL,

    async post(knownAs, content) {
      const channel = newChannelIds.get(knownAs) ?? knownAs;
      if (content.progress === 'later') return updateReport(channel, content);
      const id = await new Conversation({ channel }, services).say(content).catch((error: unknown) => {
        throw explainPostFailure(error);
      });
      if (content.progress) reports.set(channel, Promise.resolve(id));
    },

    timeZoneOf: (player) => directory.timeZoneOf(player),
    personWithEmail: (email) => directory.personWithEmail(email),
    group: (handle) => directory.group(handle),
    isGone: (id, channel) => directory.isGone(id, channel),
    whyCannotPost: (channel) => directory.whyCannotPost(channel),
  };
}
