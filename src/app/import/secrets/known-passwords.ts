import type { Span } from './find-passwords.ts';

const SHORTEST = 6;
/** A longer one is found only as a whole value. */
const LONGEST = 200;
const WORD_CHARACTER = /[a-z\d]/i;

/** Finds further copies of known passwords, whatever surrounds them. */
export class KnownPasswords {
  readonly #values = new Set<string>();
  /** By their first characters, so that a text is read once however many passwords there are. */
  readonly #lengths = new Map<string, Set<number>>();

  constructor(values: string[]) {
    for (const value of values.filter(({ length }) => length >= SHORTEST)) {
      this.#values.add(value);
      const start = value.slice(0, SHORTEST);
      if (value.length <= LONGEST)
        this.#lengths.set(start, (this.#lengths.get(start) ?? new Set<number>()).add(value.length));
    }
  }

  *copiesIn(text: string): Generator<Span> {
    if (this.#values.has(text)) yield [0, text.length];
    for (let start = 0; start < text.length && this.#lengths.size > 0; start++) {
      for (const length of this.#lengths.get(text.slice(start, start + SHORTEST)) ?? []) {
        const found = text.slice(start, start + length);
        if (!this.#values.has(found)) continue;
        // A word or a number may be part of a longer one by chance.
        const isInside = WORD_CHARACTER.test(text.charAt(start - 1) + text.charAt(start + length));
        if (!isInside || !/^([a-z]+|\d+)$/i.test(found)) yield [start, start + length];
      }
    }
  }
}
