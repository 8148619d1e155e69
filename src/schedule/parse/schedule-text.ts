import { KubedrillError } from '../../common/errors.ts';

/** The text could mean several things. Each answer is the whole text again, made clear. */
export class Ambiguity extends KubedrillError {
  readonly answers: { label: string; text: string }[];

  constructor(question: string, answers: { label: string; text: string }[] = []) {
    super('usage', question);
    this.answers = answers;
  }
}

/** The text of a schedule. Each parser removes the part that it understands, and `words` has what is left. */
export class ScheduleText {
  readonly #original: string;
  #rest: string;

  constructor(text: string) {
    this.#original = text;
    this.#rest = text;
  }

  get words(): string[] {
    return this.#rest.split(/[\s,;]+/).filter(Boolean);
  }

  /** Removes and returns every whole-word match, ignoring case. Spaces replace it, so that indices stay valid. */
  take(pattern: RegExp, accept: (match: RegExpMatchArray) => boolean = () => true): RegExpMatchArray[] {
    const whole = new RegExp(`(?<![\\w/:@-])(?:${pattern.source})(?![\\w/:-])`, 'gi');
    const matches = [...this.#rest.matchAll(whole)].filter(accept);
    for (const match of matches) this.#rest = replaced(this.#rest, match, ' '.repeat(match[0].length));
    return matches;
  }

  ask(question: string, match: RegExpMatchArray, meanings: string[]): never {
    throw new Ambiguity(
      question,
      meanings.map((label) => ({ label, text: replaced(this.#original, match, label) })),
    );
  }
}

function replaced(text: string, { 0: old, index = 0 }: RegExpMatchArray, replacement: string): string {
  return text.slice(0, index) + replacement + text.slice(index + old.length);
}

export function usageError(message: string): never {
  throw new KubedrillError('usage', message);
}
