// Texts that are 80% alike share a band with a chance of over 99.9%; texts that are 20% alike, of 3%.
const BANDS = 24;
const ROWS = 3;
/** Bounds the work where many texts share boilerplate without being alike. */
const MAX_PER_BUCKET = 16;

export function wordsOf(text: string): string[] {
  if (!/[^\t-~]/.test(text)) return text.toLowerCase().match(/[a-z\d]+/g) ?? [];
  // Scripts without spaces count a character as a word.
  return text.toLowerCase().match(/\p{Script=Han}|\p{Script=Hiragana}|\p{Script=Katakana}|[\p{L}\p{N}]+/gu) ?? [];
}

/** Hashes of each two words that follow each other, sorted and without repeats. */
export function shinglesOf(words: string[]): Int32Array {
  const hashes = words.map((word) => {
    let hash = 0;
    for (let at = 0; at < word.length; at++) hash = (Math.imul(hash, 31) + word.charCodeAt(at)) | 0;
    return mix(hash);
  });
  const pairs = hashes.slice(1).map((hash, at) => mix(hash + Math.imul(hashes[at] as number, 31)));
  return Int32Array.from(new Set(pairs)).sort();
}

export function sharedCount(a: Int32Array, b: Int32Array): number {
  let [shared, at] = [0, 0];
  for (const shingle of a) {
    while (at < b.length && (b[at] as number) < shingle) at++;
    if (b[at] === shingle) shared++;
  }
  return shared;
}

/** Finds a text's like among those added before, by MinHash, without comparing it with each. */
export class LikenessIndex<Item> {
  /** A bucket is a run of keys that follow each other, which takes far less memory than a list for each. */
  private readonly slots = new Map<number, { item: Item; shingles: Int32Array }>();

  constructor(private readonly threshold: number) {}

  /** The most alike of the earlier items, by the share of shingles in common. Without one, the item is added. */
  matchOrAdd(item: Item, shingles: Int32Array): { item: Item; likeness: number } | undefined {
    let best: { item: Item; likeness: number } | undefined;
    const free: number[] = [];
    for (const key of bandsOf(shingles)) {
      for (let slot = key; slot < key + MAX_PER_BUCKET; slot++) {
        const other = this.slots.get(slot);
        if (!other) {
          free.push(slot);
          break;
        }
        const likeness = (2 * sharedCount(shingles, other.shingles)) / (shingles.length + other.shingles.length);
        if (likeness >= this.threshold && likeness > (best?.likeness ?? 0)) best = { item: other.item, likeness };
      }
    }
    const entry = { item, shingles };
    for (const slot of best ? [] : free) this.slots.set(slot, entry);
    return best;
  }
}

function bandsOf(shingles: Int32Array): number[] {
  return Array.from({ length: BANDS }, (_, band) => {
    let key = band;
    for (let row = 0; row < ROWS; row++) {
      const seed = mix(band * ROWS + row + 1);
      let least = 0x7fffffff;
      for (let at = 0; at < shingles.length; at++) least = Math.min(least, mix((shingles[at] as number) ^ seed));
      key = mix(key ^ least);
    }
    return key >> 1;
  });
}

/** Spreads each bit of a 32-bit number over all of them. */
function mix(value: number): number {
  const first = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}
