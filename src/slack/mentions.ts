import { stripDecoration } from './markup.ts';

const GREETING = /^[\s*_~]*(?:(?:hey|hi|hello|ok|okay|please)[\s,!:]+)?$/i;

export interface Mentioned {
  /** What follows the bot's name. */
  line: string;
  /** False where the message only talks about the bot, or quotes a command. */
  isAddressed: boolean;
}

/** A workflow's message may have other lines around the command. A person's must begin with the bot's name. */
export function readMention(text: string, botUserId: string | undefined, isWorkflow: boolean): Mentioned {
  const name = new RegExp(`<@${botUserId}(?:\\|[^>]*)?>`);
  const message = (isWorkflow && text.split('\n').find((line) => name.test(line))) || text;
  const [before = ''] = message.split(name);
  const [, ...after] = stripDecoration(message).split(name);
  const line = stripDecoration(after.join(`<@${botUserId}>`).replace(/^[:,]/, ''))
    .replace(/^please\s+|[\s,]+please[.!]?$/gi, '')
    // A slash command that was copied from one of the bot's messages.
    .replace(/^(`+)(\/[^`]+)\1$/, '$2');
  return { line, isAddressed: after.length > 0 && GREETING.test(before.replace(/:[\w+-]+:/g, '')) };
}
