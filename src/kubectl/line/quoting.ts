/** Finds where quotes and `$(...)` end, for the code that splits a line. Each gives undefined if it never does. */

/** The position after the quoted text, escaped character or `$(...)` at `at`. For any other character, the next one. */
export function endOfPiece(line: string, at: number): number | undefined {
  if (line[at] === '\\') return at + 2;
  if (line[at] === "'") return line.indexOf("'", at + 1) + 1 || undefined;
  if (line[at] === '"') return endOfDoubleQuotes(line, at);
  return line.startsWith('$(', at) ? endOfParentheses(line, at + 1) : at + 1;
}

function endOfDoubleQuotes(line: string, start: number): number | undefined {
  let at: number | undefined = start + 1;
  while (at !== undefined && at < line.length) {
    if (line[at] === '"') return at + 1;
    at = line[at] === "'" ? at + 1 : endOfPiece(line, at);
  }
  return undefined;
}

/** The position after the parenthesis that closes the one at `start`. */
export function endOfParentheses(line: string, start: number): number | undefined {
  let at: number | undefined = start + 1;
  while (at !== undefined && at < line.length) {
    if (line[at] === ')') return at + 1;
    at = line[at] === '(' ? endOfParentheses(line, at) : endOfPiece(line, at);
  }
  return undefined;
}
