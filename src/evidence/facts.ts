import { cached } from "../common/collections.js";
import type { Entry } from "./rank.js";

/** The share of their words that two units must have in common to say the same. */
const ALIKE = 0.7;
/** Units that are alike nearly always share one of their few rarest words, so only those pairs are compared. */
const KEY_WORDS = 3;
const MAX_COMPARED = 30;

/** Gathers units that say the same, such as one option in three SDKs, behind the best of them. */
export function gatherFacts(ranked: Entry[]): Entry[][] {
  const uses = new Map<string, number>();
  for (const { profile } of ranked) for (const word of profile.words) uses.set(word, (uses.get(word) ?? 0) + 1);
  const facts: Entry[][] = [];
  const byKey = new Map<string, Entry[][]>();
  const byHash = new Map<string, Entry[]>();
  for (const entry of ranked) {
    if (byHash.has(entry.unit.hash)) continue;
    const words = new Set(entry.profile.words);
    const keys = entry.profile.words
      .filter((word) => (uses.get(word) ?? 0) > 1)
      .sort((a, b) => (uses.get(a) ?? 0) - (uses.get(b) ?? 0) || (a < b ? -1 : 1))
      .slice(0, KEY_WORDS);
    const saysTheSame = ([first]: Entry[]): boolean => {
      if (first?.profile.numbers !== entry.profile.numbers) return false;
      let common = 0;
      for (const word of first.profile.words) if (words.has(word)) common++;
      return common >= ALIKE * (words.size + first.profile.words.length - common);
    };
    let fact: Entry[] | undefined;
    for (const key of keys) fact ??= byKey.get(key)?.slice(0, MAX_COMPARED).find(saysTheSame);
    if (!fact) {
      fact = [];
      facts.push(fact);
      for (const key of keys) cached(byKey, key, () => []).push(fact);
    }
    fact.push(entry);
    byHash.set(entry.unit.hash, fact);
  }
  return facts;
}
