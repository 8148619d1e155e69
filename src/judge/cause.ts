export interface Cause {
  id: string;
  title: string;
  /** The components that the cause can affect. Empty if it is in none of them. */
  victims: string[];
  /** Ways to say the cause, as plain sentences. */
  says: string[];
}

export interface Reading {
  /** One id is a diagnosis. Two to five, best first, mean that the player must choose. None means no diagnosis. */
  causes: string[];
  /** The component that the text blames, or null when it names none or is unclear. */
  victim: string | null;
}
