import type { types } from '@slack/bolt';
import type { Choice, Mentions, Part } from '../reply/reply.ts';
import { readMarkup, writeMarkup } from './markup.ts';
import { truncate } from './truncate.ts';

export const CHOICE_ACTION = /^choice-/;

const MAX_LABEL = 75;
const MAX_OPTIONS = 100;

/** The value of a button: the round, then the command. With the round in it, an old button cannot act on a new round. */
function encode({ command, mentions }: Choice, round: number | undefined): string {
  return `${round ?? ''} ${writeMarkup(command, mentions)}`;
}

export function decodeChoice(value: string): { round: number | undefined; line: string; mentions: Mentions } {
  const [round, ...words] = value.split(' ');
  return { round: round ? Number(round) : undefined, ...readMarkup(words.join(' ')) };
}

function label(text: string): types.PlainTextElement {
  return { type: 'plain_text', text: truncate(text, MAX_LABEL), emoji: false };
}

export function buttons(choices: Choice[], round: number | undefined): types.ActionsBlock {
  return {
    type: 'actions',
    elements: choices.map((choice, index) => ({
      type: 'button',
      action_id: `choice-${index}`,
      text: label(choice.label),
      value: encode(choice, round),
      style: choice.primary ? 'primary' : undefined,
    })),
  };
}

export function picker({ groups }: Part & { kind: 'picker' }, round: number | undefined): types.ActionsBlock {
  const option_groups = groups.slice(0, MAX_OPTIONS).map((group) => ({
    label: label(group.label),
    options: group.choices
      .slice(0, MAX_OPTIONS)
      .map((choice) => ({ text: label(choice.label), value: encode(choice, round) })),
  }));
  return {
    type: 'actions',
    elements: [
      { type: 'static_select', action_id: 'choice-picker', placeholder: label('The cause is...'), option_groups },
    ],
  };
}
