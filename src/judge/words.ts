import type { App } from '../app/app.ts';
import { componentPattern } from './components.ts';
import type { Terms } from './terms.ts';
import { output } from './vocabulary/output.ts';
import { shapes } from './vocabulary/shapes.ts';

/** Only this much of a text is read, to limit the work. A diagnosis is a few sentences. */
const maxCharacters = 2000;

/** Stands for every mark that ends a clause. */
export const punctuation = ',';

/** Letters that are not Latin. Japanese and Chinese put no space between them and a Latin word. */
export const otherScripts = /[^\P{L}\p{Script=Latin}]+/gu;

const accentOrInvisible = /[\p{M}\p{Cf}]/gu;
const apostrophe = /[‘’ʼ]/g;
const clauseEnd = /[;!()\n—–]|[.:](?=\s|$)|\s-{1,2}\s/g;
const token = /\b\d\/\d\b|[\p{L}\p{N}]+|,/gu;

/** As much of a text as is read, without accents or invisible characters. */
export function plainText(text: string): string {
  // Normalising can lengthen a text many times over, hence the second cut.
  const bounded = text.slice(0, maxCharacters).normalize('NFKD').slice(0, maxCharacters);
  return bounded.replace(accentOrInvisible, '').replace(apostrophe, "'");
}

/** Returns a function that gives the words of a text, in their typed case. */
export function createWordSplitter(app: App, terms: Terms): (text: string) => string[] {
  // A pattern writes COMPONENT where any component's name may stand.
  const rewrites = [...output, ...shapes].map(([{ source, flags }, meaning]) => ({
    shape: new RegExp(source.replaceAll('COMPONENT', componentPattern(app)), flags),
    meaning,
  }));
  return (text) => {
    let plain = terms.join(plainText(text).replace(otherScripts, ' '));
    for (const { shape, meaning } of rewrites) plain = plain.replace(shape, meaning);
    return plain.replace(clauseEnd, punctuation).match(token) ?? [];
  };
}
