import type { types } from '@slack/bolt';
import { truncate } from './truncate.ts';

export const EDIT_FORM = 'edit';

/** A text input takes 3,000 characters, which is less than a Deployment. So the text is spread over several. */
const BOX_LIMIT = 3000;
/** Leaves room to type. */
const BOX_FILL = 2200;
const MAX_BOXES = 5;
/** Begins each box, so that its first line keeps its indentation even if the value is trimmed. */
const MARKER = /^# Part \d+ of \d+\r?(\n|$)/;

/** The text of each box. Undefined if it does not fit. */
export function boxesFor(text: string): string[] | undefined {
  const pieces: string[] = [];
  for (const line of text.trimEnd().split('\n')) {
    const last = pieces.at(-1);
    // A box does not end with white space, which could be trimmed too.
    const isFull = last === undefined || (last.length + line.length > BOX_FILL && last === last.trimEnd());
    if (isFull) pieces.push(line);
    else pieces[pieces.length - 1] = `${last}\n${line}`;
  }
  const boxes = pieces.map((piece, index) => `# Part ${index + 1} of ${pieces.length}\n${piece}`);
  return boxes.length <= MAX_BOXES && boxes.every(({ length }) => length <= BOX_LIMIT) ? boxes : undefined;
}

export function textOf(boxes: string[]): string {
  return `${boxes.map((box) => box.replace(MARKER, '').trimEnd()).join('\n')}\n`;
}

export const boxId = (index: number): string => `box-${index}`;

const plain = (text: string): types.PlainTextElement => ({ type: 'plain_text', text, emoji: false });

export function editView(id: string, line: string, boxes: string[]): types.ModalView {
  return {
    type: 'modal',
    callback_id: EDIT_FORM,
    private_metadata: id,
    title: plain('kubectl edit'),
    submit: plain('Save'),
    close: plain('Cancel'),
    blocks: boxes.map((box, index) => ({
      type: 'input',
      block_id: boxId(index),
      optional: true,
      label: plain(index === 0 ? truncate(line, 2000) : 'continued'),
      element: { type: 'plain_text_input', action_id: 'text', multiline: true, initial_value: box || undefined },
    })),
  };
}
