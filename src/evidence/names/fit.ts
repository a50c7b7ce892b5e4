import { sum } from "../../common/collections.js";
import { squash } from "../../common/text.js";
import type { Family, Name } from "./catalog.js";
import type { PageTopic } from "./page-topic.js";

/** A name that a page does not mention although it bears on the page's topic. */
export interface Omission {
  name: Name;
  family: Family;
  topic: PageTopic;
  /** How well it belongs on this page. Comparable between pages. */
  fit: number;
  /** The page lists most of its siblings, so a reader takes the list for complete. */
  isFromList: boolean;
  /** The names on the page that it belongs with, best first. */
  anchors: string[];
}

const MIN_FIT = 0.55;
const NEIGHBOURS = 3;

/** How a page treats a family. */
interface Treatment {
  /** How much the page is about the owner. */
  focus: number;
  /** How much of the family the page covers. */
  coverage: number;
  isList: boolean;
  anchors: string[];
}

/** The names of `families` that belong on the page and are not on it. */
export function omissionsOf(topic: PageTopic, families: Family[], weightOf: (word: string) => number): Omission[] {
  const links = linksOf(topic, families);
  return families.flatMap((family) => {
    const focuses = family.members.map((name) => focusOn(topic, name));
    const treatment = treatmentOf(topic, family, focuses, links);
    const { isList, anchors } = treatment;
    return family.members.flatMap((name, index): Omission[] => {
      if (isMentioned(topic, name) || !isEligible(name, family, treatment)) return [];
      const close = topic.declares(name.id) ? 1 : topic.closeness(name.definition.name, weightOf);
      const about = topic.closeness(name.definition.about ?? "", weightOf);
      const near = nearness(focuses, index);
      const fit = fitOf(family, treatment, close, about, near);
      return fit < MIN_FIT ? [] : [{ name, family, topic, fit, isFromList: isList, anchors }];
    });
  });
}

function fitOf(
  { kind }: Family,
  { focus, coverage, isList }: Treatment,
  close: number,
  about: number,
  near: number,
): number {
  const listed = isList ? 0.5 + coverage / 2 : 0;
  if (kind === "option" || kind === "value") {
    const anchor = Math.max(focus, listed);
    return anchor < 0.3 ? 0 : 0.75 * anchor + 0.2 * coverage + 0.5 * close + 0.1 * about;
  }
  if (kind === "flag" || kind === "env") return 0.3 + 0.6 * coverage + 0.5 * close;
  return Math.max(0.8 * listed, 0.35 * near + 0.3 * coverage + 0.1 * focus) + 0.5 * close + 0.3 * about;
}

function isMentioned({ mentions: { said } }: PageTopic, { spellings, definition }: Name): boolean {
  const parts = definition.name.split(/[./]/).filter((part) => part && !part.startsWith("{"));
  return spellings.some((id) => said.has(id)) || (parts.length > 1 && parts.every((part) => said.has(squash(part))));
}

/** Whether users are meant to know the name. Where the code leaves that open, the page's own list decides. */
function isEligible(
  { definition, isReachable, isOffered }: Name,
  { kind }: Family,
  { isList, focus }: Treatment,
): boolean {
  if (!isReachable) return isList && definition.isKey === true;
  if (kind === "flag" || kind === "env" || kind === "option" || kind === "value") return true;
  const isDescribed = definition.about !== undefined;
  if (kind === "method") return isList || (isDescribed && (isOffered || focus > 0));
  if (kind === "type") return isList && isDescribed;
  return isOffered ? isDescribed || isList : isDescribed && isList;
}

function focusOn(topic: PageTopic, { spellings }: Name): number {
  return Math.max(...spellings.map((id) => topic.focus(id)));
}

function treatmentOf(topic: PageTopic, family: Family, focuses: number[], links: Links): Treatment {
  const { owner, subject, members, isOwnerNamed } = family;
  const covered = members.filter((_, index) => (focuses[index] as number) > 0);
  // Any page may have a `name` or an `id`; it takes rarer names to show that this family is meant.
  const proof = sum(covered, ({ id, words }) => (words.length > 1 ? 1 : topic.rarity(id) ** 2));
  const link = isOwnerNamed ? undefined : links.get(owner);
  const direct = Math.max(topic.focus(squash(owner)), topic.focus(subject));
  const focus = Math.max(direct, link?.focus ?? 0);
  const share = covered.length / members.length;
  const coverage = isOwnerNamed && direct === 0 ? 0 : share * Math.min(1, (proof + 2 * focus) / 3);
  const byFocus = covered.toSorted((a, b) => focusOn(topic, b) - focusOn(topic, a)).map(({ id }) => id);
  return {
    focus,
    coverage,
    isList: coverage >= 0.5 && covered.length >= 2,
    anchors: [...(direct > 0 ? [squash(owner), subject] : []), ...(link ? [link.id] : []), ...byFocus],
  };
}

/** For each type, the name on the page that takes or returns it. */
type Links = Map<string, { id: string; focus: number }>;

function linksOf(topic: PageTopic, families: Family[]): Links {
  const links: Links = new Map();
  const users = new Map<string, Set<string>>();
  for (const { members, owner, subject, kind } of families) {
    for (const name of members) {
      const { uses } = name.definition;
      if (!uses || !name.isReachable) continue;
      // A common word is taken for a field only beside the field's owner.
      const isSure =
        name.words.length > 1 ||
        kind !== "option" ||
        topic.focus(squash(owner)) + topic.focus(subject) > 0 ||
        topic.declares(name.id);
      const focus = isSure ? 0.9 * focusOn(topic, name) : 0;
      for (const type of uses) {
        users.set(type, (users.get(type) ?? new Set()).add(name.id));
        if (focus > (links.get(type)?.focus ?? 0)) links.set(type, { id: name.id, focus });
      }
    }
  }
  // A type that many names share is the topic of none.
  for (const [type, link] of links) link.focus *= Math.min(1, 3 / (users.get(type)?.size ?? 1));
  return links;
}

/** Code keeps related things together: how much the page is about the names around this one. */
function nearness(focuses: number[], index: number): number {
  let total = 0;
  for (let distance = 1; distance <= NEIGHBOURS; distance++)
    total += ((focuses[index - distance] ?? 0) + (focuses[index + distance] ?? 0)) / distance;
  return Math.min(1, total / 1.5);
}
