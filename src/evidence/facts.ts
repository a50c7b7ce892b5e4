import { cached } from "../common/collections.js";
import type { Profile } from "./profile.js";
import type { Entry } from "./rank.js";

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
export function gatherFacts(ranked: Entry[]): Entry[][] {
  const uses = new Map<string, number>();
  for (const { profile } of ranked) for (const word of profile.words) uses.set(word, (uses.get(word) ?? 0) + 1);
  const groups: Group[] = [];
  const byKey = new Map<string, Group[]>();
  const hashes = new Set<string>();
  for (const entry of ranked) {
    const { unit, profile } = entry;
    if (hashes.has(unit.hash)) continue;
    hashes.add(unit.hash);
    const words = new Set(profile.words);
    const keys = rarest(profile.words, uses).map((word) => word + profile.numbers);
    let group: Group | undefined;
    for (const key of keys) group ??= byKey.get(key)?.find(({ lead }) => saysTheSame(lead, profile, words));
    if (group) {
      group.entries.push(entry);
      continue;
    }
    group = { lead: profile, entries: [entry] };
    groups.push(group);
    for (const key of keys) {
      const listed = cached(byKey, key, () => []);
      if (listed.length < MAX_COMPARED) listed.push(group);
    }
  }
  return groups.map(({ entries }) => entries);
}

/** A word that only one unit has leads to no other. */
function rarest(words: string[], uses: Map<string, number>): string[] {
  return words
    .map((word) => ({ word, times: uses.get(word) ?? 0 }))
    .filter(({ times }) => times > 1)
    .sort((a, b) => a.times - b.times || (a.word < b.word ? -1 : 1))
    .slice(0, KEY_WORDS)
    .map(({ word }) => word);
}

function saysTheSame(lead: Profile, other: Profile, otherWords: Set<string>): boolean {
  const needed = lead.scope === other.scope ? ALIKE_IN_ONE_SCOPE : ALIKE_ACROSS_SCOPES;
  if (Math.min(lead.words.length, otherWords.size) < needed * Math.max(lead.words.length, otherWords.size))
    return false;
  let common = 0;
  for (const word of lead.words) if (otherWords.has(word)) common++;
  if (common < needed * (otherWords.size + lead.words.length - common)) return false;
  // Two options can be described in nearly the same words.
  return lead.publicNames.length === 0 || other.publicNames.every((name) => lead.publicNames.includes(name));
}
