import { Composer, type CST, type Document, type ErrorCode, Lexer, LineCounter, Parser } from 'yaml';
import { KubedrillError } from '../../../common/errors.ts';
import { IMPORT_LESS, LIMITS } from '../limits.ts';
import type { Source } from './sources.ts';

/** The parser's own messages quote the input, which may be a Secret's value. So they are never shown. */
const CAUSES: Partial<Record<ErrorCode, string>> = {
  TAB_AS_INDENT: 'a tab is used to indent. Use spaces',
  BAD_INDENT: 'the indentation is wrong, or a bracket is not closed',
  BAD_DQ_ESCAPE: 'a backslash in double quotes begins no known escape. Use single quotes',
  BAD_SCALAR_START: 'a value that begins with this character must be in quotes',
  BLOCK_AS_IMPLICIT_KEY: 'the next line is indented too far, or a value that holds ": " is not in quotes',
  MULTILINE_IMPLICIT_KEY: 'a key has no colon after it, or the indentation is wrong',
  MISSING_CHAR: 'a quote, bracket, comma, colon or dash is missing, or the indentation is wrong',
};

const TEMPLATE_ACTION = /\{\{-?\s*(\.[A-Z]|\$|\/\*|(if|end|range|with|include|template|define|toYaml|tpl|printf)\b)/;
const RENDER_FIRST =
  'this is a Helm template, not a manifest. Render it first: helm template NAME CHART | kubedrill import - ...';

/** What is left of the limits, over all files. */
export interface Budget {
  tokens: number;
  values: number;
  aliased: number;
  characters: number;
}

export function newBudget(): Budget {
  // With its spaces and punctuation, a key or a value is about four tokens.
  return {
    tokens: LIMITS.values * 4,
    values: LIMITS.values,
    aliased: LIMITS.aliased,
    characters: 2 * LIMITS.mebibytes * 2 ** 20,
  };
}

export const TOO_MANY_VALUES = `the input has more than ${LIMITS.values} keys and values. ${IMPORT_LESS}`;
export const TOO_DEEP = `this is nested more than ${LIMITS.depth} levels deep.`;

/** The YAML documents of one file, and the file's line numbers. */
export class ParsedFile {
  readonly source: Source;
  readonly #text: string;
  readonly #lines = new LineCounter();

  constructor(source: Source) {
    this.source = source;
    // Files that were joined keep their byte-order marks. jq prints one JSON object after another.
    const text = source.text.replace(/^\uFEFF/gm, '');
    this.#text = /^\s*\{\s*"/.test(text) ? text.replace(/(?<=\}\n)\{/g, '--- {') : text;
  }

  place(offset: number): string {
    return `${this.source.file}:${this.#lines.linePos(offset).line}`;
  }

  error(offset: number, cause: string): KubedrillError {
    return new KubedrillError('usage', `${this.place(offset)}: ${cause}`);
  }

  /** For a mistake that an unrendered template would explain. */
  invalid(offset: number, cause: string): KubedrillError {
    const template = this.#text.search(TEMPLATE_ACTION);
    // Helm's output names its sources, and may hold templates of other tools, such as alert texts.
    if (template < 0 || /^# Source: /m.test(this.#text)) return this.error(offset, cause);
    const line = this.#text.slice(0, offset).lastIndexOf('\n') + 1;
    const isHere = /^.*\{\{/.test(this.#text.slice(line));
    if (!isHere && !/\{\{[^}\n]{0,200}\.(Values|Release|Chart)\b|^\{\{/m.test(this.#text))
      return this.error(offset, cause);
    return this.error(isHere ? offset : Math.min(template, offset), RENDER_FIRST);
  }

  /** Checks the limits token by token, so that no large tree is built first. */
  *#tokens(budget: Budget): Generator<CST.Token> {
    const parser = new Parser(this.#lines.addNewLine);
    this.#lines.addNewLine(0);
    for (const token of new Lexer().lex(this.#text)) {
      yield* parser.next(token);
      if (--budget.tokens < 0) throw this.error(parser.offset, TOO_MANY_VALUES);
      if (parser.stack.length > LIMITS.depth + 2) throw this.invalid(parser.offset, TOO_DEEP);
    }
    yield* parser.end();
  }

  *documents(budget: Budget): Generator<Document.Parsed> {
    // The library's check for repeated keys takes quadratic time, and its schemas are not kubectl's.
    const composer = new Composer({ schema: 'failsafe', uniqueKeys: false, merge: false });
    const reject = ({ code, pos }: { code: ErrorCode; pos: [number, number] }): never => {
      // The parser notices these only much later.
      const pasted = this.#text.slice(0, pos[0] + 3).search(/^(```|\/\/)/m);
      if (pasted >= 0)
        throw this.error(pasted, 'a Markdown fence or a // comment is neither YAML nor JSON. Remove it.');
      const cause = CAUSES[code] ?? 'there is unexpected text here. Check the quotes and the indentation';
      throw this.invalid(pos[0], `invalid YAML: ${cause}.`);
    };
    for (const token of this.#tokens(budget)) {
      if (token.type === 'error') reject({ code: 'UNEXPECTED_TOKEN', pos: [token.offset, token.offset] });
      for (const document of composer.next(token)) yield document.errors[0] ? reject(document.errors[0]) : document;
    }
    for (const document of composer.end()) yield document.errors[0] ? reject(document.errors[0]) : document;
  }
}
