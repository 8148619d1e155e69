import { Document, type ScalarTag, visit } from 'yaml';

/** Characters that a reader may take for a line end, a space or damage. */
const FRAGILE = /(?![\n\t])[\p{Cc}\p{Cs}\u00a0\u2028\u2029\uFEFF\uFFFD]/gu;

/** The library's own styles do not bring each of these back unchanged. */
function needsEscapes(value: unknown): boolean {
  if (typeof value !== 'string') return false;
  const hasLooseEnd = value.includes('\n') && (/^\s/.test(value) || /\n\s/.test(value.slice(value.trimEnd().length)));
  return hasLooseEnd || value.search(FRAGILE) >= 0 || value === '<<' || value === '=';
}

const ESCAPED_TEXT: ScalarTag = {
  tag: 'tag:yaml.org,2002:str',
  default: true,
  identify: needsEscapes,
  resolve: (text) => text,
  stringify: ({ value }) =>
    JSON.stringify(value).replace(
      FRAGILE,
      (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
    ),
};

/** Quotes what YAML 1.1 or 1.2 would not read as text. A mapping at `flowDepth` is written on one line. */
export function toYaml(value: unknown, flowDepth = Number.POSITIVE_INFINITY): string {
  const document = new Document(value, {
    compat: 'yaml-1.1',
    aliasDuplicateObjects: false,
    customTags: (tags) => [ESCAPED_TEXT, ...tags],
  });
  visit(document, {
    Map(_, map, path) {
      map.flow = path.length >= flowDepth || map.items.length === 0;
    },
  });
  return document.toString({ lineWidth: 0, blockQuote: 'literal', flowCollectionPadding: false });
}
