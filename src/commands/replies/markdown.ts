import { chartText } from '../../reply/chart-text.ts';
import { type Part, plainText, type Span } from '../../reply/reply.ts';

const escaped = (text: string): string => text.replace(/[\\`*_[\]<>|#~&!]/g, '\\$&');

/** A code fence that the text cannot close: it is longer than any run of backticks in the text. */
function fenceFor(text: string, least: number): string {
  return '`'.repeat(Math.max(least, ...(text.match(/`+/g) ?? []).map((run) => run.length + 1)));
}

function inline(span: Span): string {
  if (typeof span === 'object' && 'code' in span) {
    const fence = fenceFor(span.code, 1);
    return [fence, span.code.replaceAll('\n', ' '), fence].join(fence.length > 1 ? ' ' : '');
  }
  if (typeof span === 'object' && 'link' in span) return `<${span.link}>`;
  const text = escaped(plainText(span));
  return typeof span === 'object' && 'strong' in span ? text.replace(/\S(.*\S)?/, '**$&**') : text;
}

function block(part: Part): string | undefined {
  if (part.kind === 'heading') return `# ${escaped(part.text)}`;
  if ('spans' in part) return part.spans.map(inline).join('');
  if (part.kind === 'list') return part.items.map((item) => `- ${item.map(inline).join('')}`).join('\n');
  const fixed = part.kind === 'chart' ? chartText(part.chart) : part.kind === 'output' ? part.text : undefined;
  return fixed && `${fenceFor(fixed, 3)}text\n${fixed}\n${fenceFor(fixed, 3)}`;
}

export function toMarkdown(parts: Part[]): string {
  return `${parts.flatMap((part) => block(part) ?? []).join('\n\n')}\n`;
}
