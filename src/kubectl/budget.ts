import { KubedrillError } from '../common/errors.ts';

/** A character printed counts one, and a value visited ten. */
const MAX_WORK = 3_000_000;

/** Ranges, unions and `..` multiply, so a short template could otherwise keep the bot busy for hours. */
export class Budget {
  #left = MAX_WORK;

  spend(work: number): void {
    this.#left -= work;
    if (this.#left < 0) throw new KubedrillError('refused', 'That template or path selects too much. Narrow it down.');
  }

  /** Counts text that is about to be printed. */
  printed(text: string): string {
    this.spend(text.length + 10);
    return text;
  }
}
