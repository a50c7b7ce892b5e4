import { distance } from "fastest-levenshtein";
import { squash } from "../common/text.js";

/** Shorter words that differ by a letter are too often different words. */
const MIN_LETTERS = 5;

/** The only choice with the word's letters, or else the only one that is a single letter away. */
export function soleMatch(word: string, choices: Iterable<string>): string | undefined {
  const wanted = squash(word);
  const digits = (text: string): string => text.replace(/\D/g, "");
  const isSlip = (choice: string): boolean =>
    wanted.length >= MIN_LETTERS && digits(choice) === digits(word) && distance(squash(choice), wanted) === 1;
  const all = [...new Set(choices)];
  const same = all.filter((choice) => squash(choice) === wanted);
  const matches = same.length > 0 ? same : all.filter(isSlip);
  return wanted !== "" && matches.length === 1 ? matches[0] : undefined;
}
