// Removes Slack's formatting from typed text. What phones and wikis do to a command is undone later, for every front end.

/** Code, a quoted argument, or a link or mention. Marks inside these are meant literally. */
const LITERAL = /```.*?```|`[^`]+`|<[^<>\s][^<>]*>|(?<![\p{L}\d])(?:['‘][^'‘’]*['’]|["“][^"“”]*["”])/gsu;
/** Stands in for a literal while the marks around it are read. It is from Unicode's private use area. */
const PLACEHOLDER = '\ue000';

/** The text must begin like a word or a flag, so that cron's stars and `[*]` in a JSONPath are not read as styles. */
const STYLED = /(?<=^|[\s/=(,])([*_~])(?=[*_~]{0,2}(?:[\p{L}\d\ue000@#–—-]|\/\p{L}))(.*?[^\s[])\1(?=$|[\s/=,.;:!?)])/gu;
const EMOJI = /(?<=^|\s)(?::(?:[a-z][\w+-]*|[+-]1|100):)+(?=\s|$)/g;
const QUOTE_OR_BULLET = /^(?:\s*(?:&gt;|[•◦]))+/;

/** Longer than any command. The patterns above would be slow on a whole pasted log. */
const MAX_LENGTH = 5000;
/** Bold, italic and struck through at once. */
const MAX_NESTED_STYLES = 3;

function unstyle(text: string): string {
  let plain = text;
  for (let depth = 0; depth < MAX_NESTED_STYLES; depth += 1) {
    // After a pipe, an underscore is more likely part of a pattern, as in `grep _HOST_`.
    const pipe = plain.indexOf('|');
    plain = plain.replace(STYLED, (whole, mark, inner, at) => (mark === '_' && pipe >= 0 && at > pipe ? whole : inner));
  }
  return plain;
}

/** Drops a link's label where the address is meant: in a PagerDuty link, and where Slack has shortened the label. */
function unlabel(literal: string): string {
  const [, scheme, address = '', label = ''] = /^<(https?):\/\/([^|>]+)(?:\|(.*))?>$/s.exec(literal) ?? [];
  if (/^[\w.-]+\.pagerduty\.com\//.test(address)) return `<https://${address}>`;
  return scheme && label.includes('…') ? `<${scheme}://${address}>` : literal;
}

/** The text as it would be with no bold, italics, strike-through, emoji, quote mark or bullet. */
export function stripDecoration(text: string): string {
  if (text.length > MAX_LENGTH) return text;
  const literals: string[] = [];
  const masked = text.replaceAll(PLACEHOLDER, '').replace(LITERAL, (literal) => {
    literals.push(unlabel(literal));
    return PLACEHOLDER;
  });
  return unstyle(masked.replace(EMOJI, '').replace(QUOTE_OR_BULLET, ''))
    .replaceAll(PLACEHOLDER, () => literals.shift() ?? '')
    .trim();
}
