import { KubedrillError } from '../common/errors.ts';

/** Printing a character costs 1, and visiting a value costs 10. */
const MAX_WORK = 3_000_000;

/**
 * Limits the work of one template.
 * Ranges, unions and `..` multiply, so a short one could keep the bot busy for hours.
 */
export class WorkBudget {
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
