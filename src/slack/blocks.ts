import type { types } from '@slack/bolt';
import { type Part, plainText, type Reply, type Span } from '../reply/reply.ts';
import { buttons, picker } from './choices.ts';
import { escapeEntities } from './markup.ts';
import { cutToFit, truncate } from './truncate.ts';

export interface SlackMessage {
  /** For notifications and screen readers. */
  text: string;
  blocks: types.KnownBlock[];
}

export const OUTPUT_BUDGET = 7000;
/** Slack refuses a message whose blocks hold much more text than this, though no document says so. */
const MESSAGE_BUDGET = 10_000;
const MAX_BLOCKS = 50;
const MAX_BUTTONS = 25;
const MAX_TEXT = 3000;
const MAX_HEADER = 150;

/** A mention or a channel in Slack's two forms. Undefined for text, and for an id that is not Slack's, such as a terminal player's. */
function reference(span: Span): { element: types.RichTextElement; markup: string } | undefined {
  if (typeof span === 'string') return undefined;
  if ('everyone' in span) return { element: { type: 'broadcast', range: 'channel' }, markup: '<!channel>' };
  if ('player' in span && /^[UW]\w+$/.test(span.player.id)) {
    return { element: { type: 'user', user_id: span.player.id }, markup: `<@${span.player.id}>` };
  }
  if ('group' in span && /^S\w+$/.test(span.group.id)) {
    return { element: { type: 'usergroup', usergroup_id: span.group.id }, markup: `<!subteam^${span.group.id}>` };
  }
  if ('channel' in span && /^[CG]\w+$/.test(span.channel)) {
    return { element: { type: 'channel', channel_id: span.channel }, markup: `<#${span.channel}>` };
  }
  return undefined;
}

/** Turns a span into rich text. Nothing needs escaping there: a string can never become a mention or a link. */
function element(span: Span): types.RichTextElement {
  const text = truncate(plainText(span), MAX_TEXT);
  if (typeof span === 'string') return { type: 'text', text };
  if ('link' in span && text === span.link) return { type: 'link', url: span.link };
  return reference(span)?.element ?? { type: 'text', text, style: 'code' in span ? { code: true } : { bold: true } };
}

function section(spans: Span[]): types.RichTextSection {
  return { type: 'rich_text_section', elements: spans.filter((span) => plainText(span) !== '').map(element) };
}

function richText(content: types.RichTextBlockElement): types.RichTextBlock {
  return { type: 'rich_text', elements: [content] };
}

function context(text: string): types.ContextBlock {
  return { type: 'context', elements: [{ type: 'plain_text', text: truncate(text, MAX_TEXT), emoji: false }] };
}

function blocksOf(part: Part, round: number | undefined): types.KnownBlock[] {
  switch (part.kind) {
    case 'heading':
      return [{ type: 'header', text: { type: 'plain_text', text: truncate(part.text, MAX_HEADER), emoji: false } }];
    case 'text':
      return [richText(section(part.spans))];
    case 'note':
      return [context(wordsOf(part))];
    case 'list':
      return [
        richText({
          type: 'rich_text_list',
          style: part.numbered ? 'ordered' : 'bullet',
          elements: part.items.map(section),
        }),
      ];
    case 'output': {
      const { shown, cut } = cutToFit(part.text, part.keep, OUTPUT_BUDGET);
      const preformatted = richText({ type: 'rich_text_preformatted', elements: [{ type: 'text', text: shown }] });
      return cut ? [preformatted, context(cut)] : [preformatted];
    }
    case 'buttons':
    case 'options':
      // An app can have more components than one block can have buttons.
      return part.choices.length > MAX_BUTTONS
        ? [picker({ kind: 'picker', groups: [{ label: 'Pick one', choices: part.choices }] }, round)]
        : [buttons(part.choices, round)];
    case 'picker':
      return [picker(part, round)];
    case 'chart':
    case 'file':
      return [];
  }
}

function wordsOf(part: Part): string {
  if (part.kind === 'output') return cutToFit(part.text, part.keep, OUTPUT_BUDGET).shown;
  if ('text' in part) return part.text;
  if ('spans' in part) return part.spans.map(plainText).join('');
  if ('items' in part) return part.items.map((item) => item.map(plainText).join('')).join('\n');
  return part.kind === 'options' ? part.choices.map(({ label }, index) => `${index + 1}. ${label}`).join('\n') : '';
}

function escaped(words: string): string {
  // A zero-width space stops Slack from reading a code fence or a bare @here.
  return escapeEntities(words).replace(/`(?=``)|@(?=here|channel|everyone)/g, '$&\u200b');
}

function fallbackText(parts: Part[]): string {
  const lines = parts.map((part) =>
    part.kind === 'text'
      ? part.spans.map((span) => reference(span)?.markup ?? escaped(plainText(span))).join('')
      : escaped(wordsOf(part)),
  );
  return truncate(lines.filter(Boolean).join('\n'), MAX_TEXT) || 'kubedrill';
}

export function toView({ parts }: Reply): types.HomeView {
  return { type: 'home', blocks: parts.flatMap((part) => blocksOf(part, undefined)) };
}

/** Splits a long list into several, so that it can continue in the next message. */
function splitLongList(part: Part): Part[] {
  if (part.kind !== 'list') return [part];
  const lists: Span[][][] = [];
  for (const item of part.items) {
    const last = lists.at(-1);
    if (last && JSON.stringify([...last, item]).length <= MAX_TEXT) last.push(item);
    else lists.push([item]);
  }
  return lists.map((items) => ({ ...part, items }));
}

/** Turns a reply into a message, or into several if it is too long for one. */
export function toMessages({ parts, round }: Reply): SlackMessage[] {
  const groups: { parts: Part[]; blocks: types.KnownBlock[] }[] = [];
  for (const part of parts.flatMap(splitLongList)) {
    const blocks = blocksOf(part, round);
    if (blocks.length === 0) continue;
    const last = groups.at(-1);
    const together = [...(last?.blocks ?? []), ...blocks];
    if (last && together.length <= MAX_BLOCKS && JSON.stringify(together).length <= MESSAGE_BUDGET) {
      last.parts.push(part);
      last.blocks = together;
    } else groups.push({ parts: [part], blocks });
  }
  return groups.map((group) => ({ text: fallbackText(group.parts), blocks: group.blocks }));
}
