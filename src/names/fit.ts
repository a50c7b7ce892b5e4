import { squash } from "../common/text.js";
import type { Family, Name } from "./catalog.js";
import { hasSecondSign, isPlainlyPublic } from "./eligibility.js";
import type { PageTopic } from "./page-topic.js";
import { type Treatment, treatmentsOf } from "./treatment.js";

const MIN_FIT = 0.5;
const FEW_NAMES = 25;
const MANY_NAMES = 100;
const SMALL_CLASS = 15;
const NEIGHBOURS = 3;

/** A name that a page does not mention although it bears on the page's topic. */
export interface Omission {
  name: Name;
  family: Family;
  topic: PageTopic;
  treatment: Treatment;
  /** How well it belongs on this page. Comparable between pages. */
  fit: number;
}

/** How close a name's own words, and those of its description, are to a page's topic. */
type Closeness = (text: string) => number;

/** The names of `families` that belong on the page and are not on it. */
export function omissionsOf(topic: PageTopic, families: Family[], closeness: Closeness): Omission[] {
  const narrowness = narrownessOf(families);
  const omissions: Omission[] = [];
  for (const treatment of treatmentsOf(topic, families)) {
    const { family, focuses } = treatment;
    family.members.forEach((name, index) => {
      if (isMentioned(topic, name)) return;
      const near = nearness(focuses, index);
      const isProven = hasSecondSign(topic, name, treatment, near);
      if (!isProven && (narrowness === 0 || !isPlainlyPublic(topic, name, treatment))) return;
      const close = topic.declares(name.id) ? 1 : closeness(name.definition.name);
      const about = closeness(name.definition.about ?? "");
      const topical = fitOf(treatment, close, about, near) + (name.isPorted ? 0.1 : 0);
      const fit = topical + MIN_FIT * narrowness;
      if (fit >= MIN_FIT && (isProven || topical + narrowness >= 1))
        omissions.push({ name, family, topic, treatment, fit });
    });
  }
  return omissions;
}

/** From 0 to 1. Who maps only a few names to a page has said that they are its topic, and that users should know them. */
function narrownessOf(families: Family[]): number {
  const concepts = new Set<string>();
  for (const { members } of families) {
    for (const { isReachable, concept } of members) if (isReachable) concepts.add(concept);
    if (concepts.size >= MANY_NAMES) return 0;
  }
  return Math.min(1, (MANY_NAMES - concepts.size) / (MANY_NAMES - FEW_NAMES));
}

function fitOf({ family, focus, coverage, isList }: Treatment, close: number, about: number, near: number): number {
  const { kind, members, isOwnerNamed } = family;
  const listed = isList ? (0.4 + 0.6 * coverage) * (isOwnerNamed ? 0.7 + 0.3 * focus : 1) : 0;
  const words = 0.5 * close + 0.5 * about;
  if (kind === "flag" || kind === "env") return 0.45 + 0.5 * coverage + words;
  if (kind === "option" || kind === "value") {
    const anchor = Math.max(focus, listed, kind === "value" ? 0.7 * near : 0);
    return anchor < 0.3 ? 0 : 0.5 * anchor + 0.25 * focus + 0.1 * coverage + 0.15 * near + words;
  }
  // A page about a small class is the place for all of it. A large one is spread over many pages.
  const owned = focus * Math.min(1, SMALL_CLASS / members.length);
  return Math.max(0.7 * listed, 0.3 * coverage, 0.5 * owned) + 0.3 * near + words;
}

function isMentioned({ said }: PageTopic, { spellings, definition }: Name): boolean {
  if (spellings.some((id) => said.has(id))) return true;
  if (!/[./]/.test(definition.name)) return false;
  // `server.port` may be written as nested keys.
  const parts = definition.name.split(/[./]/).filter((part) => part && !part.startsWith("{"));
  return parts.length > 1 && parts.every((part) => said.has(squash(part)));
}

/** Code keeps related things together: how much the page is about the names around this one. */
function nearness(focuses: number[], index: number): number {
  let total = 0;
  for (let distance = 1; distance <= NEIGHBOURS; distance++)
    total +=
      ((index < distance ? 0 : (focuses[index - distance] as number)) + (focuses[index + distance] ?? 0)) / distance;
  return Math.min(1, total / 2);
}
