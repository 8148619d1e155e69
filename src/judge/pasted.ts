import type { App } from '../app/app.ts';
import type { Cause } from './cause.ts';
import { componentPattern } from './components.ts';
import { normalized } from './exact-names.ts';
import type { Lexicon } from './lexicon.ts';
import { wordsAroundOutput } from './output-shapes.ts';
import type { PrintedOutput } from './printed-output.ts';
import { plainText } from './words.ts';

/** For a text that is only pasted output, what the player put beside it, such as a component. Otherwise undefined. */
export type PasteReader = (text: string, lexicon: Lexicon, printed?: PrintedOutput) => string | undefined;

/** Words outside the vocabulary that make a statement. Fewer may be "seeing this". */
const minUnknownWords = 3;

export function createPasteReader(app: App, causes: readonly Cause[]): PasteReader {
  const component = `(?:${componentPattern(app)})`;
  const beside = new RegExp(`^${component}[:,]? (?! )|(?<! ) (?:in|on) ${component}$`, 'gi');
  const wordings = causes.flatMap(({ says }) => says.map(normalized));

  function saysSomething(words: string, lexicon: Lexicon): boolean {
    const senses = lexicon(words);
    const concepts = senses.flatMap((sense) => sense.concepts).filter(({ kind }) => kind !== 'component');
    return (
      senses.some(({ grammar }) => grammar === 'because') ||
      concepts.some(({ kind }) => kind !== 'word') ||
      concepts.length >= minUnknownWords
    );
  }

  /**
   * A player who types the very setting that a drill names, with its value, has found it among the others. A switch
   * is not enough, because healthy objects have it too: `readOnly: true`.
   */
  function isDrillsSetting(line: string): boolean {
    const [, name, value = ''] = /^(\w+[A-Z_]\w+)(?:=|: )(?!true|false)(\w+)$/.exec(line) ?? [];
    const stated = new RegExp(`\\b${normalized(name ?? '')} (?:is )?(?:set to )?${normalized(value)}\\b`);
    return name !== undefined && wordings.some((wording) => stated.test(wording));
  }

  function isOutput(line: string, lexicon: Lexicon): boolean {
    const around = wordsAroundOutput(line);
    return (
      around !== undefined &&
      !saysSomething(around, lexicon) &&
      !isDrillsSetting(line) &&
      !wordings.includes(normalized(line))
    );
  }

  return (text, lexicon, printed) => {
    const typed = plainText(text).trim();
    const components = typed.match(beside)?.join(' ') ?? '';
    const bare = typed.replace(beside, '');
    const quotation = printed?.quotedIn(bare);
    // An age or a pod's name that differs from the printed one is still not the player's own word.
    const rest = quotation?.rest.replace(/(?<!\S)[^\s=]*[\d/][^\s=]*(?!\S)/g, '') ?? '';
    if (quotation && !saysSomething(rest, lexicon)) return `${components} ${rest}`;
    if (quotation && saysSomething(quotation.afterLine, lexicon)) return undefined;
    const lines = bare.split('\n').map((line) => line.trim());
    return lines.filter(Boolean).every((line) => isOutput(line, lexicon)) && bare ? components : undefined;
  };
}
