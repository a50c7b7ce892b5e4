import type { Entry } from "./pool.js";
import type { Profile } from "./profile.js";
import type { Lexicon, WordId } from "./terms.js";

/** The share of their words that two units must have in common to say the same. */
const ALIKE_IN_ONE_SCOPE = 0.5;
const ALIKE_ACROSS_SCOPES = 0.75;
/** Units that are alike nearly always share one of their few rarest words, so only those pairs are compared. */
const KEY_WORDS = 3;
const MAX_COMPARED = 30;

interface Group {
  lead: Profile;
  entries: Entry[];
}

/** Gathers units that say the same, such as one option in three SDKs, behind the best of them. */
export function gatherFacts(ranked: Entry[], lexicon: Lexicon): Entry[][] {
  const uses = new Int32Array(lexicon.size);
  for (const { profile } of ranked) for (const word of profile.words) uses[word] = (uses[word] ?? 0) + 1;
  const groups: Group[] = [];
  const byKey = new Map<WordId, Group[]>();
  const ids = new Set<string>();
  for (const entry of ranked) {
    const { id, profile } = entry;
    if (ids.has(id)) continue;
    ids.add(id);
    const keys = rarest(profile.words, uses);
    let group: Group | undefined;
    for (const key of keys) group ??= byKey.get(key)?.find(({ lead }) => saysTheSame(lead, profile));
    if (group) {
      group.entries.push(entry);
      continue;
    }
    group = { lead: profile, entries: [entry] };
    groups.push(group);
    for (const key of keys) {
      const listed = byKey.get(key);
      if (!listed) byKey.set(key, [group]);
      else if (listed.length < MAX_COMPARED) listed.push(group);
    }
  }
  return groups.map(({ entries }) => entries);
}

function rarest(words: WordId[], uses: Int32Array): WordId[] {
  const keys: WordId[] = [];
  while (keys.length < KEY_WORDS) {
    let best = -1;
    let fewest = 2 ** 30;
    for (const word of words) {
      const times = uses[word] ?? 0;
      // A word that only one unit has leads to no other.
      if (times < 2 || times >= fewest || keys.includes(word)) continue;
      best = word;
      fewest = times;
    }
    if (best < 0) break;
    keys.push(best);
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
  return lead.publicNames.length === 0 || other.publicNames.every((name) => lead.publicNames.includes(name));
}
