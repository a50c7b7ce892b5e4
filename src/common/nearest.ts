import { distance } from "fastest-levenshtein";

/** The choice that `word` is most likely a slip for, if any is close. */
export function nearest(word: string, choices: Iterable<string>): string | undefined {
  let best: string | undefined;
  let limit = Math.max(2, Math.floor(word.length / 3));
  for (const choice of choices) {
    if (Math.abs(choice.length - word.length) > limit) continue;
    const edits = distance(word.toLowerCase(), choice.toLowerCase());
    if (edits > limit) continue;
    best = choice;
    limit = edits - 1;
  }
  return best;
}

/** A sentence to append to an error about an unknown word; empty when nothing is close. */
export function didYouMean(word: string, choices: Iterable<string>): string {
  const match = nearest(word, choices);
  return match === undefined ? "" : ` Did you mean "${match}"?`;
}
