import type { Subject } from "./subject.js";
import type { TextIndex } from "./text-index.js";

/** An audit takes keywords for a page's very topic. Long names bring in so many common words that few are best. */
const MAX_NAMES = 3;
const MAX_WORDS = 12;
const MIN_NAME_WEIGHT = 0.45;

/** The names that the page explains and its sources define, then the words of its headings that the code has too. */
export function keywordsOf({ names, headingWords }: Subject, defined: Set<string>, index: TextIndex): string[] {
  const own = [...names]
    .filter(([id, { isExplained }]) => isExplained && defined.has(id))
    .map(([id, name]) => ({ ...name, weight: name.weight * (name.isCompound ? 1 : 0.3 + index.rarityOf(id)) }))
    .filter(({ weight }) => weight >= MIN_NAME_WEIGHT)
    .sort((a, b) => b.weight - a.weight)
    .slice(0, MAX_NAMES)
    .map(({ spelling }) => spelling);
  const words = [...headingWords]
    .filter(([word, spelling]) => index.hasWord(word) && !own.some((name) => name.toLowerCase() === spelling))
    .map(([, spelling]) => spelling);
  return [...own, ...words.slice(0, MAX_WORDS)];
}
