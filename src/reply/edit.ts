/** An object's text, for a front end to let the player change. */
export interface Draft {
  /** The command that saves it. */
  line: string;
  text: string;
  format: 'yaml' | 'json';
}

/** What the player made of a draft. */
export interface Saved {
  original: string;
  text: string;
}

/** Where an `edit` stands. It runs twice: once to get the draft, and once with what the player saved. */
export type EditState =
  | { step: 'opened'; draft: Draft }
  /** With `reasons`, kubectl would open the editor again and show them. */
  | { step: 'not-saved'; reasons: string[] };
