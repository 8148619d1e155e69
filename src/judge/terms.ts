/** The names that authors put in backticks, because they belong to one cause: `TRACE_DIR`, `orders-api`. */
export interface Terms {
  /** Each term as one lower-case word. */
  words: string[];
  /** Turns every term in a text into its word, so that the "api" in `orders-api` blames nobody. */
  join(text: string): string;
}

const quoted = /`([^`\n]+)`/g;
const separators = /[^\p{L}\p{N}]+/gu;

export function termsIn(wordings: string): Terms {
  const terms = [...wordings.matchAll(quoted)]
    .map(([, term = '']) => term)
    .filter(asWord)
    .sort((a, b) => b.length - a.length);
  const pattern = new RegExp(`(?<![a-z\\d_])(?:${terms.map(RegExp.escape).join('|')})(?![a-z\\d_])`, 'gi');
  return {
    words: terms.map(asWord),
    join: (text) => (terms.length > 0 ? text.replace(pattern, (term) => ` ${asWord(term)} `) : text),
  };
}

function asWord(term: string): string {
  return term.replace(separators, '').toLowerCase();
}
