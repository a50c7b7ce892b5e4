import { cached } from "../common/collections.js";

// Texts that are 80% alike share a band with a chance of over 99.9%; texts that are 20% alike, of 3%.
const BANDS = 24;
const ROWS = 3;
/** Bounds the work where many texts share boilerplate without being alike. */
const MAX_PER_BUCKET = 16;

export function wordsOf(text: string): string[] {
  return text.toLowerCase().match(/\p{Script=Han}|\p{Script=Hiragana}|\p{Script=Katakana}|[\p{L}\p{N}]+/gu) ?? [];
}

/** Hashes of each two words that follow each other. */
export function shinglesOf(words: string[]): Set<number> {
  const hashes = words.map((word) => {
    let hash = 0;
    for (let at = 0; at < word.length; at++) hash = (Math.imul(hash, 31) + word.charCodeAt(at)) | 0;
    return mix(hash);
  });
  return new Set(hashes.slice(1).map((hash, at) => mix(hash + Math.imul(hashes[at] as number, 31)) >> 1));
}

export function sharedCount(a: Set<number>, b: Set<number>): number {
  let shared = 0;
  for (const shingle of a) if (b.has(shingle)) shared++;
  return shared;
}

/** Finds a text's like among those added before, by MinHash, without comparing it with each. */
export class LikenessIndex<Item> {
  private readonly buckets = new Map<number, { item: Item; shingles: Set<number> }[]>();

  constructor(private readonly threshold: number) {}

  /** The most alike of the earlier items, by the share of shingles in common. Without one, the item is added. */
  matchOrAdd(item: Item, shingles: Set<number>): { item: Item; likeness: number } | undefined {
    const keys = bandsOf(shingles);
    let best: { item: Item; likeness: number } | undefined;
    for (const other of new Set(keys.flatMap((key) => this.buckets.get(key) ?? []))) {
      const likeness = (2 * sharedCount(shingles, other.shingles)) / (shingles.size + other.shingles.size);
      if (likeness >= this.threshold && likeness > (best?.likeness ?? 0)) best = { item: other.item, likeness };
    }
    const entry = { item, shingles };
    for (const key of best ? [] : keys) {
      const bucket = cached(this.buckets, key, () => []);
      if (bucket.length < MAX_PER_BUCKET) bucket.push(entry);
    }
    return best;
  }
}

function bandsOf(shingles: Set<number>): number[] {
  const values = Int32Array.from(shingles);
  return Array.from({ length: BANDS }, (_, band) => {
    let key = band;
    for (let row = 0; row < ROWS; row++) {
      const seed = mix(band * ROWS + row + 1);
      let least = 0x7fffffff;
      for (const value of values) least = Math.min(least, mix(value ^ seed));
      key = mix(key ^ least);
    }
    return key;
  });
}

/** Spreads each bit of a 32-bit number over all of them. */
function mix(value: number): number {
  const first = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}
