export interface Truncated {
  shown: string;
  /** A sentence on what was left out, if anything was. */
  cut?: string;
}

/** Cuts text to a length, and ends it with an ellipsis. It never splits a character that takes two code units. */
export function truncate(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, '')}…`;
}

/** Cuts fixed-width output at whole lines: a table keeps its header and first rows, a log its newest lines. */
export function cutToFit(text: string, keep: 'head' | 'tail', budget: number): Truncated {
  const trimmed = text.trimEnd();
  if (trimmed.length <= budget) return { shown: trimmed };
  const lines = trimmed.split('\n');
  const kept: string[] = [];
  let remaining = budget;
  for (const line of keep === 'head' ? lines : lines.toReversed()) {
    if (line.length + 1 > remaining) break;
    kept.push(line);
    remaining -= line.length + 1;
  }
  const end = keep === 'head' ? 'first' : 'last';
  if (kept.join('').trim() === '') {
    const line = keep === 'head' ? trimmed : (lines.at(-1) ?? '');
    return { shown: truncate(line, budget), cut: `Cut to the start of its ${end} line.` };
  }
  const shown = (keep === 'head' ? kept : kept.toReversed()).join('\n');
  return { shown, cut: `Cut to the ${end} ${kept.length} of ${lines.length} lines.` };
}

/** Splits text into pieces that each fit. They break at a line's end where there is one. */
export function splitToFit(text: string, budget: number): string[] {
  const piece = new RegExp(`[^]{1,${budget}}(?:\\n|$)|[^]{1,${budget}}`, 'gu');
  return (text.match(piece) ?? []).map((each) => each.trimEnd()).filter(Boolean);
}
