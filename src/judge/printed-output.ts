/** Bounds a round's memory. Older output is forgotten first. */
const maxCharacters = 400_000;
/** This many words in a row are a quotation. */
const runLength = 3;

export interface Quotation {
  /** The words that were not printed. */
  rest: string;
  /** The words after the end of the last printed line that the text quotes. */
  afterLine: string;
}

/** What a round has printed, to tell a pasted line from a player's own words. */
export class PrintedOutput {
  readonly #outputs = new Set<string>();
  #characters = 0;

  add(output: string): void {
    const distinct = new Set(output.replace(/[ \t]+/g, ' ').split(/ ?\n ?/));
    const lines = `\n${[...distinct]
      .join('\n')
      .trim()
      .slice(-maxCharacters / 2)}\n`;
    if (this.#outputs.has(lines)) return;
    this.#outputs.add(lines);
    this.#characters += lines.length;
    for (const oldest of this.#outputs) {
      if (this.#characters <= maxCharacters) break;
      this.#outputs.delete(oldest);
      this.#characters -= oldest.length;
    }
  }

  /** Undefined if the text quotes nothing. A text of two words must end a line, and one word must be a whole line. */
  quotedIn(text: string): Quotation | undefined {
    const words = text.split(/\s+/).filter(Boolean);
    const start = words.length > 1 ? '' : '\n';
    if (words.length > 0 && this.#has(`${start}${words.join(' ')}\n`)) return { rest: '', afterLine: '' };
    const quoted = new Set<number>();
    let lineEnd = words.length;
    for (let end = runLength; end <= words.length; end++) {
      const run = words.slice(end - runLength, end).join(' ');
      const bare = run.replace(/^["'`(]+|["'`),.;]+$/g, '');
      if (!this.#has(bare)) continue;
      for (let at = end - runLength; at < end; at++) quoted.add(at);
      const endsLine = [run, bare, run.slice(0, -1)].some((each) => this.#has(`${each}\n`));
      lineEnd = endsLine ? end : words.length;
    }
    if (quoted.size === 0) return undefined;
    return { rest: words.filter((_, at) => !quoted.has(at)).join(' '), afterLine: words.slice(lineEnd).join(' ') };
  }

  #has(text: string): boolean {
    return [...this.#outputs].some((output) => output.includes(text));
  }
}
