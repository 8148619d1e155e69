export interface Cause {
  id: string;
  title: string;
  /** The components that the cause can strike; empty when it strikes none of them. */
  victims: string[];
  /** Ways to say the cause, as plain sentences. */
  says: string[];
}

export interface Reading {
  /** One id is a reading, two to five are a question back (best first), and none is no diagnosis. */
  causes: string[];
  /** The component that the text blames, or null when it names none or is unclear. */
  victim: string | null;
}
