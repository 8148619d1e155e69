export interface Cause {
  id: string;
  title: string;
  /** The components that the cause can affect. Empty if it is in none of them. */
  victims: string[];
  /** Ways to say the cause, as plain sentences. */
  says: string[];
  /** The id of the shipped drill with the same cause, which is the model's label for it. */
  basedOn?: string | undefined;
  /** The commands that bring it about. */
  inject?: string[];
}

export interface Reading {
  /** One id is a diagnosis. Two to five mean that the player must choose. None means no diagnosis. */
  causes: string[];
  /** The component that the text blames, or null when it names none or is unclear. */
  victim: string | null;
  /** What the player should be told about a text that is not a diagnosis. */
  remark?: Remark;
}

/** The text is only output, names a cause that no drill has, or is in another language. */
export type Remark = 'pasted' | 'unlisted' | 'not-english';
