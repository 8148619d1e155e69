import type { Mentions } from '../reply/reply.ts';
import { stripDecoration } from './decoration.ts';
import { readMarkup } from './markup.ts';

const GREETING = /^[\s*_~]*(?:(?:hey|hi|hello|ok|okay|please)[\s,!:]+)?$/i;

export interface BotMention {
  /** What follows the bot's name, as plain text. */
  line: string;
  mentions: Mentions;
  /** False where the message only talks about the bot, or quotes a command. */
  isAddressed: boolean;
}

/** Finds the command in a message. A person's must begin with the bot's name, but a workflow's may have other lines around it. */
export function readBotMention(text: string, botUserId: string | undefined, isWorkflow: boolean): BotMention {
  const name = new RegExp(`<@${botUserId}(?:\\|[^>]*)?>`);
  const message = (isWorkflow && text.split('\n').find((line) => name.test(line))) || text;
  const [before = ''] = message.split(name);
  const [, ...after] = stripDecoration(message).split(name);
  const command = stripDecoration(after.join(`<@${botUserId}>`).replace(/^[:,]/, ''))
    .replace(/^please\s+|[\s,]+please[.!]?$/gi, '')
    // A slash command that was copied from one of the bot's messages.
    .replace(/^(`+)(\/[^`]+)\1$/, '$2');
  return { ...readMarkup(command), isAddressed: after.length > 0 && GREETING.test(before.replace(/:[\w+-]+:/g, '')) };
}
