// What `fix` and its workflow agree on. Servers and histories hold it: add optional keys, and change nothing.

/** The signal that carries a person's decisions. */
export const DECIDE = "decide";

export interface FixMemo {
  /** The findings whose edits wait for approval. Until then there is nothing for a worker to do. */
  waitsFor?: string[];
}
