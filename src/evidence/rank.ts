import { sum } from "../common/collections.js";
import type { Placed } from "./packer.js";
import type { Profile } from "./profile.js";
import type { Topic } from "./topic.js";

export interface Entry extends Placed {
  profile: Profile;
  /** Among the units of the page's files. */
  position: number;
}

/** The entries that bear on the topic, best first. */
export function rank(pool: Entry[], topic: Topic): Entry[] {
  const closeness = ({ profile }: Entry): number =>
    sum([...profile.words, ...profile.symbolWords], (word) => topic.weights.get(word) ?? 0) /
    Math.sqrt(profile.words.length + 5);
  return pool
    .map((entry) => ({ entry, score: closeness(entry) }))
    .filter(({ score }) => score >= 0.3)
    .sort((a, b) => b.score - a.score)
    .map(({ entry }) => entry);
}
