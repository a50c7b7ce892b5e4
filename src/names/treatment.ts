import { groupBy, sum } from "../common/collections.js";
import { squash } from "../common/text.js";
import type { Family, Name } from "./catalog.js";
import type { PageTopic } from "./page-topic.js";

/** How a page treats a family of names. */
export interface Treatment {
  family: Family;
  /** How much the page is about the owner, from 0 to 1. */
  focus: number;
  /** The same for each member. */
  focuses: number[];
  /** The members that the page writes as code. */
  covered: Name[];
  /** Their share of the family, less where they may be there by chance. */
  coverage: number;
  /** The page has so much of the family that a reader takes it for all. */
  isList: boolean;
  /** The names on the page that the family belongs with, best first. */
  anchors: string[];
  /** The names by which this page knows the owner. */
  ownerNames: string[];
}

/** For each type, the name on the page that takes or returns it. */
type Links = Map<string, { id: string; focus: number }>;

export function treatmentsOf(topic: PageTopic, families: Family[]): Treatment[] {
  const links = linksOf(topic, families);
  const treatments = joinAcrossFiles(families).map((family) => treat(topic, family, links));
  discountLookalikes(treatments);
  for (const treatment of treatments) treatment.isList = treatment.coverage >= 0.5 && treatment.covered.length >= 2;
  return treatments;
}

/** The page is the family's reference: it has nearly all of it. */
export function isReference({ coverage, covered }: Treatment): boolean {
  return coverage >= 0.75 && covered.length >= 4;
}

/** Types that end in the same word are siblings wherever they are declared, and so are registered names. */
function joinAcrossFiles(families: Family[]): Family[] {
  const isSpread = ({ kind, owner }: Family): boolean => kind === "type" || (kind === "value" && owner === "");
  const spread = families.filter(isSpread).flatMap((family) => family.members.map((name) => ({ family, name })));
  const joined = groupBy(spread, ({ family, name }) =>
    family.kind === "type" ? `type ${name.words.at(-1)}` : "value",
  );
  return [
    ...families.filter((family) => !isSpread(family)),
    ...[...joined.values()].map((all) => {
      const { family } = all[0] as (typeof all)[number];
      const bare = family.kind === "type" ? { owner: "", subject: all[0]?.name.words.at(-1) ?? "" } : {};
      return { ...family, ...bare, members: all.map(({ name }) => name) };
    }),
  ];
}

function treat(topic: PageTopic, family: Family, links: Links): Treatment {
  const { owner, subject, members, isOwnerNamed } = family;
  const focuses = members.map((name) => focusOn(topic, name));
  const covered = members.filter((_, index) => (focuses[index] as number) > 0);
  const link = isOwnerNamed ? undefined : links.get(owner);
  const direct = owner ? Math.max(topic.focus(squash(owner)), topic.focus(subject)) : 0;
  const isSubject = !isOwnerNamed && (topic.isNamedAfter(subject) || topic.describes(owner));
  const focus = Math.max(direct, link?.focus ?? 0, isSubject ? 0.7 : 0);
  // Any page may have a `name` or an `id`; it takes rarer names to show that this family is meant.
  const proof = sum(covered, ({ id, words }) => (words.length > 1 ? 1 : topic.rarity(id) ** 2));
  const certainty = isOwnerNamed && direct === 0 ? 0 : Math.min(1, (proof + 2 * focus) / 3);
  const byFocus = covered.toSorted((a, b) => focusOn(topic, b) - focusOn(topic, a)).map(({ id }) => id);
  const ownerNames = [...(direct > 0 ? [squash(owner), subject] : []), ...(link ? [link.id] : [])];
  const anchors = family.kind === "option" ? [...ownerNames, ...byFocus] : [...byFocus, ...ownerNames];
  return {
    family,
    focus,
    focuses,
    covered,
    coverage: (certainty * covered.length) / members.length,
    isList: false,
    anchors,
    ownerNames,
  };
}

/** Config sections share many keys. A page about one of them does not thereby list the others. */
function discountLookalikes(treatments: Treatment[]): void {
  const strength = ({ coverage, covered, focus, family }: Treatment): number =>
    coverage * covered.length * (1 + focus) * (family.members[0]?.isReachable ? 1 : 0.5);
  const claims = new Map<string, string>();
  const rivals = treatments.filter(({ family, coverage }) => family.kind === "option" && coverage > 0);
  for (const treatment of rivals.sort((a, b) => strength(b) - strength(a))) {
    const { covered, family, focus } = treatment;
    const own = covered.filter(({ id }) => (claims.get(id) ?? family.subject) === family.subject);
    for (const { id } of own) claims.set(id, family.subject);
    treatment.coverage *= Math.min(1, own.length / covered.length + focus);
  }
}

function linksOf(topic: PageTopic, families: Family[]): Links {
  const links: Links = new Map();
  const users = new Map<string, Set<string>>();
  for (const { members, owner, subject, kind } of families) {
    const isOwnerHere = topic.focus(squash(owner)) + topic.focus(subject) > 0;
    for (const name of members) {
      const { uses } = name.definition;
      if (!uses || !name.isReachable || kind === "type") continue;
      // A common word is taken for a field only beside the field's owner.
      const isSure = name.words.length > 1 || kind !== "option" || isOwnerHere || topic.declares(name.id);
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

function focusOn(topic: PageTopic, { spellings }: Name): number {
  return spellings.reduce((best, id) => Math.max(best, topic.focus(id)), 0);
}
