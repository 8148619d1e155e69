/** Undoes what phones and wikis do to a command: smart quotes, long dashes, code fences and a prompt sign. */
export function cleanInput(text: string): string {
  const plain = text
    .replace(/[\u200b-\u200d\u2060\ufeff\u00ad]/g, '')
    .replace(/[\u00a0\u2000-\u200a\u202f\u205f\u3000]/g, ' ')
    .replace(/[‘’‚‛′]/g, "'")
    .replace(/[“”„‟″]/g, '"')
    .replace(/\r\n?/g, '\n')
    .replace(/\\ *\n/g, ' ');
  return restoreDashes(unwrapMarkdown(plain.trim()).replace(/^[$%❯](?:\s+|(?=kubectl ))/, ''));
}

/** Backticks where an argument belongs, around a command with its `kubectl`. Any others are Slack's code marks. */
const COMMAND_IN_BACKTICKS = /(?<=[\w'")] +|[="/])`((?:kubectl|k) [^`\n]+)`/g;

/** Cleans a line that may hold several commands. */
export function cleanCommand(text: string): string {
  const marked = text.replace(COMMAND_IN_BACKTICKS, '$$($1)');
  return cleanInput(marked.replace(/(?<=^|[\s/=])`([^`]+)`(?=[;)]|&&)/g, '$1'));
}

/** How many layers of Markdown are removed, such as bold around code. */
const MAX_NESTING = 3;

function unwrapMarkdown(text: string, depth = 0): string {
  const fenced = /^```(?:(?:bash|sh|shell|console|zsh|text)\n)?(.*)```$/s.exec(text)?.[1];
  const inner = fenced ?? /^([*_~])(.+)\1$/s.exec(text)?.[2];
  if (inner !== undefined && depth < MAX_NESTING) return unwrapMarkdown(inner.trim(), depth + 1);
  // Code marks around the whole command, or around a name that was copied from a message.
  return text.replace(/(?<=^|[\s/=])`([^`]+)`(?=\s|$)/g, '$1').trim();
}

/** A long dash before one-letter flags: `–n`, `–it`, `–A5`, `–owide`. The few long flags of so few letters are named. */
const DASH_OF_SHORT_FLAGS =
  /(?<=^|\s)[–—−](?!(?:as|all|arg|env|for|now|raw|sum|tab)\b)(?=(?:[a-zA-Z]?\d+|[a-zA-Z]{1,3}|qO-|o(?:wide|yaml|json(?:path)?|name))(?:[\s=]|$))/g;

/** Any other long dash stands for `--`, except inside a word. */
function restoreDashes(text: string): string {
  return text
    .replace(DASH_OF_SHORT_FLAGS, '-')
    .replace(/(?<=^|\s)(?:-?[–—―]-?)/g, '--')
    .replace(/[‐‑‒–—−]/g, '-');
}
