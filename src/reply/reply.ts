import type { ErrorCode } from '../common/errors.ts';
import type { Chart } from './chart.ts';
import type { EditState } from './edit.ts';

export interface Player {
  id: string;
  name: string;
}

export interface Group {
  id: string;
  handle: string;
}

/** A run of text. It is never markup, so whatever a user or a cluster wrote can go in as it is. */
export type Span = string | { code: string } | { strong: string } | Mention | { channel: string } | Link;

/** A web address, shown as it is, so that it cannot pretend to be another. */
export type Link = { link: string };

/** Someone whom the chat notifies. */
export type Mention = { player: Player } | { group: Group } | { everyone: true };

/** The people and groups that a line mentions, by the word that stands for each in the line, such as `@dana`. */
export type Mentions = Record<string, { player: Player } | { group: Group }>;

export interface Choice {
  label: string;
  /** The chat line that choosing stands for. */
  command: string;
  /** Whom the command mentions. */
  mentions?: Mentions | undefined;
  primary?: boolean;
}

export type Part =
  | { kind: 'heading'; text: string }
  | { kind: 'text' | 'note'; spans: Span[] }
  | { kind: 'list'; items: Span[][]; numbered: boolean }
  /** Fixed-width text. `keep` is the end that matters where it has to be cut. */
  | { kind: 'output'; text: string; keep: 'head' | 'tail' }
  /** Next steps worth one click. The text beside them names what to type, so a front end may leave them out. */
  | { kind: 'buttons'; choices: Choice[] }
  /** Answers to a question, which can also be given by their number. */
  | { kind: 'options'; choices: Choice[] }
  | { kind: 'picker'; groups: { label: string; choices: Choice[] }[] }
  | { kind: 'chart'; chart: Chart }
  | { kind: 'file'; name: string; content: string };

export interface Reply {
  parts: Part[];
  /** The round that the choices belong to. */
  round?: number;
  /** For the person who asked, not for the channel. */
  private?: boolean;
  /** It counts as delivered once its text is, so a slow upload does not hold it up. */
  urgent?: boolean;
  /** Marks a progress message. A front end may write each later one over the first. */
  progress?: 'first' | 'later';
  /** Set when the reply explains why the command could not be carried out. */
  failure?: ErrorCode;
  /** Set while an `edit` is not finished. */
  edit?: EditState;
}

export function reply(...parts: (Part | undefined | false)[]): Reply {
  return { parts: parts.filter((part) => !!part) };
}

/** Builds a line of spans. In a plain string, `backticks` mark code. */
export function spans(...pieces: Span[]): Span[] {
  return pieces
    .flatMap((piece): Span[] =>
      typeof piece === 'string' ? piece.split(/`([^`\n]+)`/).map((run, i) => (i % 2 ? { code: run } : run)) : [piece],
    )
    .filter((span) => span !== '');
}

export function text(...pieces: Span[]): Part {
  return { kind: 'text', spans: spans(...pieces) };
}

export function note(...pieces: Span[]): Part {
  return { kind: 'note', spans: spans(...pieces) };
}

/** A link to an http or https address. Anything else stays text. */
export function link(address: string): Span {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  return url && /^https?:$/.test(url.protocol) ? { link: url.href } : { code: address };
}

export function heading(title: string): Part {
  return { kind: 'heading', text: title };
}

export function list(items: Span[][], numbered = false): Part {
  return { kind: 'list', items: items.map((item) => spans(...item)), numbered };
}

export function output(content: string, keep: 'head' | 'tail' = 'head'): Part {
  return { kind: 'output', text: content, keep };
}

/** The pieces, with a separator between each two. */
export function joined(pieces: Span[], separator = ', '): Span[] {
  return pieces.flatMap((piece, index) => (index > 0 ? [separator, piece] : [piece]));
}

export function plainText(span: Span): string {
  if (typeof span === 'string') return span;
  if ('player' in span) return span.player.name;
  if ('group' in span) return `@${span.group.handle}`;
  if ('everyone' in span) return '@channel';
  if ('channel' in span) return `#${span.channel}`;
  if ('link' in span) return span.link;
  return 'code' in span ? span.code : span.strong;
}
