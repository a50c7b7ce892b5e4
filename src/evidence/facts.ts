import type { Lexicon, WordId } from "../common/terms.js";
import type { Entry } from "./pool.js";
import type { Profile } from "./profile.js";

/** The share of their words that two units must have in common to say the same. */
const ALIKE_IN_ONE_SCOPE = 0.5;
const ALIKE_ACROSS_SCOPES = 0.75;
const NO_WORD = -1;
const MAX_COMPARED = 30;

interface Group {
  lead: Profile;
  entries: Entry[];
}

/** Gathers units that say the same, such as one option in three SDKs, behind the best of them. */
export function gatherFacts(ranked: Entry[], lexicon: Lexicon): Entry[][] {
  const uses = countUses(ranked, lexicon);
  const facts: Entry[][] = [];
  const byKey = new Map<WordId, Group[]>();
  const ids = new Set<string>();
  ranked.forEach((entry) => {
    const { id, profile } = entry;
    if (ids.has(id)) return;
    ids.add(id);
    const keys = rarest(profile.words, uses);
    const alike = findAlike(profile, keys, byKey);
    if (alike) {
      alike.entries.push(entry);
      return;
    }
    const group = { lead: profile, entries: [entry] };
    facts.push(group.entries);
    for (const key of keys) {
      if (key === NO_WORD) break;
      const listed = byKey.get(key);
      if (!listed) byKey.set(key, [group]);
      else if (listed.length < MAX_COMPARED) listed.push(group);
    }
  });
  return facts;
}

function countUses(entries: Entry[], lexicon: Lexicon): Int32Array {
  const uses = new Int32Array(lexicon.size);
  for (const { profile } of entries) for (const word of profile.words) uses[word] = (uses[word] as number) + 1;
  return uses;
}

function findAlike(profile: Profile, keys: WordId[], byKey: Map<WordId, Group[]>): Group | undefined {
  for (const key of keys) {
    const listed = byKey.get(key);
    if (listed) for (const group of listed) if (saysTheSame(group.lead, profile)) return group;
  }
  return undefined;
}

/** Units that are alike nearly always share one of their three rarest words, so only those pairs are compared. */
function rarest(words: WordId[], uses: Int32Array): WordId[] {
  const keys = [NO_WORD, NO_WORD, NO_WORD];
  for (const word of words) {
    const times = uses[word] as number;
    // A word that only one unit has leads to no other.
    if (times < 2) continue;
    for (let at = keys.length - 1; at >= 0; at--) {
      const key = keys[at] as WordId;
      if (key !== NO_WORD && (uses[key] as number) <= times) break;
      if (at + 1 < keys.length) keys[at + 1] = key;
      keys[at] = word;
    }
  }
  return keys;
}

function saysTheSame(lead: Profile, other: Profile): boolean {
  if (lead.values !== other.values) return false;
  const share = lead.scope === other.scope ? ALIKE_IN_ONE_SCOPE : ALIKE_ACROSS_SCOPES;
  // The least count for which common / (both - common) reaches the share.
  const needed = (share * (lead.words.length + other.words.length)) / (1 + share);
  if (Math.min(lead.words.length, other.words.length) < needed) return false;
  let possible = lead.words.length;
  for (const word of lead.words) if (!other.words.includes(word) && --possible < needed) return false;
  // Two options can be described in nearly the same words.
  if (lead.publicNames.length === 0) return true;
  for (const name of other.publicNames) if (!lead.publicNames.includes(name)) return false;
  return true;
}
