import { readdirSync, readFileSync } from 'node:fs';

export interface LabelledSentence {
  /** A drill's id, or one of `noDiagnosis`. */
  expected: string;
  text: string;
  /** The components that it is fair to read from the text, with null for none. */
  victims: (string | null)[];
}

/** `unlisted` is a cause that no drill has. */
export const noDiagnosis = ['symptom', 'hedge', 'chatter', 'unlisted'];

/** Reads a TSV file with the expected label, the text, and the blamed component if any. `a|b` accepts either. */
export function readLabelledSentences(file: URL): LabelledSentence[] {
  return readFileSync(file, 'utf8')
    .split(/\r?\n/)
    .filter((line) => line !== '' && !line.startsWith('#'))
    .map((line) => {
      const [expected = '', text = '', victims = ''] = line.split('\t');
      return { expected, text, victims: victims.split('|').map((victim) => victim || null) };
    });
}

/** What the model learns from, file by file. */
export function readExamples(): LabelledSentence[][] {
  const folder = new URL('examples/', import.meta.url);
  return readdirSync(folder)
    .sort()
    .map((name) => readLabelledSentences(new URL(name, folder)));
}
