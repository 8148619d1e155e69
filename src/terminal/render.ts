import { styleText } from 'node:util';
import { chartText } from '../reply/chart-text.ts';
import { columns } from '../reply/columns.ts';
import { type Part, plainText, type Reply, type Span } from '../reply/reply.ts';

export interface RenderOptions {
  colour: boolean;
  /** Prose is wrapped to it. Absent when the output is piped. */
  width: number | undefined;
}

type Style = Parameters<typeof styleText>[0];

/** Shows control characters instead of obeying them, so no log line can move the cursor or retitle the window. */
export function escapeControlCharacters(text: string): string {
  return text.replaceAll('\r\n', '\n').replace(/(?![\n\t])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, (character) => {
    const code = character.charCodeAt(0);
    return code < 0x20 ? `^${String.fromCharCode(code + 0x40)}` : '\ufffd';
  });
}

function paint(text: string, style: Style, { colour }: RenderOptions): string {
  return colour
    ? styleText(style, escapeControlCharacters(text), { validateStream: false })
    : escapeControlCharacters(text);
}

/** Shortens a command for the terminal, where `/drill` and the slash are optional. */
function asTyped(command: string): string {
  return command
    .replace(/^\/drill (?=\S)/, '')
    .replace(/^\/(?=k(?:ubectl|get|describe|logs|events|endpoints|top|exec)\b)/, '');
}

/** Splits a span into words and colours each one, so that a line can break between any two. */
function words(span: Span, options: RenderOptions, plainStyle?: Style): { text: string; length: number }[] {
  const isCode = typeof span !== 'string' && 'code' in span;
  const style = typeof span === 'string' ? plainStyle : isCode ? 'cyan' : 'bold';
  const content = !isCode ? plainText(span) : options.colour ? asTyped(span.code) : `\`${asTyped(span.code)}\``;
  return (content.match(/\n|[^ \n]+ *| +/g) ?? []).map((word) => ({
    text: style && word !== '\n' ? paint(word, style, options) : escapeControlCharacters(word),
    length: word.length,
  }));
}

function paragraph(
  spans: Span[],
  options: RenderOptions,
  { bullet = '', style }: { bullet?: string; style?: Style } = {},
): string {
  let [text, column] = [bullet, bullet.length];
  for (const word of spans.flatMap((span) => words(span, options, style))) {
    const overflows = column + word.length > (options.width ?? Number.POSITIVE_INFINITY) && word.length > 2;
    if (overflows && column > bullet.length) [text, column] = [`${text}\n${' '.repeat(bullet.length)}`, bullet.length];
    [text, column] = [text + word.text, word.text === '\n' ? 0 : column + word.length];
  }
  return text;
}

function renderPart(part: Part, options: RenderOptions): string | undefined {
  switch (part.kind) {
    case 'heading':
      return options.colour
        ? `\n${paint(` ${part.text} `, ['bold', 'inverse'], options)}`
        : `== ${escapeControlCharacters(part.text)} ==`;
    case 'text':
      return paragraph(part.spans, options);
    case 'note':
      return paragraph(part.spans, options, { style: 'dim' });
    case 'list':
      return part.items
        .map((item, i) => paragraph(item, options, { bullet: part.numbered ? `  ${i + 1}. ` : '  - ' }))
        .join('\n');
    case 'output':
      return escapeControlCharacters(part.text.replace(/\r?\n$/, ''));
    case 'options':
      return escapeControlCharacters(part.choices.map(({ label }, i) => `  ${i + 1}. ${label}`).join('\n'));
    case 'picker':
      return escapeControlCharacters(
        columns(
          part.groups.flatMap(({ label, choices }) => [
            [`${label}:`, ''],
            ...choices.map((choice) => [`  ${asTyped(choice.command)}`, choice.label]),
          ]),
        ),
      );
    case 'chart':
      return escapeControlCharacters(chartText(part.chart, options.width));
    case 'file':
      return escapeControlCharacters(part.content.replace(/^\uFEFF/, '').trimEnd());
    case 'buttons':
      return undefined;
  }
}

export function render({ parts }: Reply, options: RenderOptions): string {
  return parts
    .flatMap((part) => renderPart(part, options) ?? [])
    .map((text) => `${text}\n`)
    .join('');
}
