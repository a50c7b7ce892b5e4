import { groupBy } from "../../common/collections.js";
import { squash } from "../../common/text.js";
import { isSetting, type Kind, lineOf } from "./catalog.js";
import type { Omission } from "./fit.js";
import { nameFinder } from "./mentions.js";
import { isReference } from "./treatment.js";

const NAMES_IN_MESSAGE = 8;
const MAX_CITATIONS = 12;
const MAX_QUOTE_LENGTH = 200;
const NOUNS: Record<Kind, string> = {
  option: "option",
  method: "method",
  function: "function",
  type: "type",
  value: "value",
  flag: "command-line flag",
  env: "environment variable",
};
const COUNTS = ["", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"];

/** One rule finding: sibling names that a page should mention. */
export interface NameGroup {
  /** Unique in an audit, and the same while names join and leave the group. */
  key: string;
  rule: string;
  owner: string;
  names: string[];
  severity: "high" | "medium" | "low";
  message: string;
  /** The line of the page where they would fit. */
  line: number;
  evidence: { repo: string; path: string; line: number; quote: string }[];
  /** The hashes of the units that define them. */
  units: string[];
}

/** One thing that a page omits, with each place that defines it, best first. */
export interface Gap {
  places: [Omission, ...Omission[]];
  /** The other pages that have it. */
  elsewhere: string[];
}

/** A page's gaps as findings, most important first. */
export function groupGaps(found: Gap[], pagePath: string, rawText: string): NameGroup[] {
  if (found.length === 0) return [];
  // An option that several owners share is said once.
  const gaps = [...groupBy(found, ({ places }) => places[0].name.id).values()].map((same) => ({
    places: same.flatMap(({ places }) => places).sort((a, b) => b.fit - a.fit) as Gap["places"],
    elsewhere: [...new Set(same.flatMap(({ elsewhere }) => elsewhere))],
  }));
  const findLine = nameFinder(rawText);
  // Of the owners that define a thing, take the one that has the most of the page's gaps.
  const votes = groupBy(
    gaps.flatMap(({ places }) => [...new Set(places.map(familyKey))]),
    (key) => key,
  );
  const support = (place: Omission): number => votes.get(familyKey(place))?.length ?? 0;
  const led = gaps.map((gap) => {
    const rivals = gap.places.filter(({ fit }) => fit >= 0.85 * gap.places[0].fit);
    const lead = rivals.reduce((best, place) =>
      (support(place) - support(best) || best.family.owner.length - place.family.owner.length) > 0 ? place : best,
    );
    return { ...gap, lead };
  });
  return [
    ...groupBy(led, ({ lead, elsewhere }) => `${elsewhere.length > 0 ? "elsewhere" : "nowhere"}:${familyKey(lead)}`),
  ]
    .map(([key, members]) => toGroup(`${key}:${pagePath}`, members, findLine))
    .sort((a, b) => b.rank - a.rank)
    .map(({ group }) => group);
}

function familyKey({ family }: Omission): string {
  return `${family.kind}:${family.kind === "option" || family.kind === "type" ? family.subject : squash(family.owner)}`;
}

function toGroup(
  key: string,
  gaps: (Gap & { lead: Omission })[],
  findLine: (ids: string[]) => number,
): { group: NameGroup; rank: number } {
  const ranked = gaps.toSorted((a, b) => b.lead.fit - a.lead.fit);
  const { lead, elsewhere } = ranked[0] as (typeof ranked)[number];
  const names = ranked.map((gap) => gap.lead.name.definition.name);
  const twins = ranked.flatMap(({ places, lead: own }) => {
    const perLanguage = new Map(places.toReversed().map((place) => [endingOf(place), place]));
    perLanguage.delete(endingOf(own));
    return [...perLanguage.values()];
  });
  const cited = [...ranked.map((gap) => gap.lead), ...twins].slice(0, Math.max(MAX_CITATIONS, ranked.length));
  const severity = elsewhere.length > 0 ? "low" : severityOf(lead);
  const group: NameGroup = {
    key,
    rule: elsewhere.length > 0 ? "documented-elsewhere" : "undocumented-name",
    owner: lead.family.owner,
    names,
    severity,
    message: messageOf(lead, names, elsewhere[0]),
    line: findLine(lead.treatment.anchors),
    evidence: cited.map(({ name }) => ({
      repo: name.file.repo,
      path: name.file.path,
      line: name.definition.line,
      quote: lineOf(name).slice(0, MAX_QUOTE_LENGTH),
    })),
    units: [...new Set(ranked.map((gap) => gap.lead.name.unit.hash))],
  };
  return { group, rank: { high: 20, medium: 10, low: 0 }[severity] + lead.fit };
}

/** A hole in a list that looks whole misleads most. A field that is only read, users find by themselves. */
function severityOf({ name, family, treatment }: Omission): NameGroup["severity"] {
  if (family.kind === "option" && !isSetting(name, family)) return treatment.isList ? "medium" : "low";
  return isReference(treatment) ? "high" : "medium";
}

function endingOf({ name }: Omission): string {
  return name.file.path.slice(name.file.path.lastIndexOf("."));
}

function messageOf({ name, family }: Omission, names: string[], otherPage: string | undefined): string {
  const noun = family.kind === "option" && !isSetting(name, family) ? "field" : NOUNS[family.kind];
  const isOne = names.length === 1;
  const things = isOne ? noun : `${COUNTS[names.length] ?? names.length} ${noun}s`;
  const shown = names.slice(0, NAMES_IN_MESSAGE).map((each) => `\`${each}\``);
  const list = shown.join(", ") + (names.length > shown.length ? ` and ${names.length - shown.length} more` : "");
  const absence = otherPage === undefined ? "the docs never mention" : "this page leaves out";
  const pointer = otherPage === undefined ? "" : ` ${otherPage} mentions ${isOne ? "it" : shown[0]}.`;
  if (family.owner)
    return `\`${family.owner}\` has ${isOne ? "one " : ""}${things} that ${absence}: ${list}.${pointer}`;
  return `T${absence.slice(1)} ${isOne ? `the ${things}` : `${things}:`} ${list}.${pointer}`;
}
