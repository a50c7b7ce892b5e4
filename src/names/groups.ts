import { extensionOf } from "../code/languages/index.js";
import { groupBy } from "../common/collections.js";
import { squash } from "../common/text.js";
import { isSetting, type Kind, lineOf } from "./catalog.js";
import type { Omission } from "./fit.js";
import { nameFinder } from "./mentions.js";
import { messageOf, type NameGroup } from "./name-group.js";
import { isGetter } from "./spelling.js";
import { isReference } from "./treatment.js";

/** Each name is cited once even beyond this. */
const MAX_CITATIONS = 12;
const MAX_QUOTE_LENGTH = 200;
const SEVERITY_ORDER = ["high", "medium", "low"];
const NOUNS: Partial<Record<Kind, string>> = { flag: "command-line flag", env: "environment variable" };

/** The places that define one thing, best first. */
export type Places = [Omission, ...Omission[]];

/** One thing that a page omits. */
export interface Gap {
  places: Places;
  /** The other pages that have it. */
  elsewhere: string[];
}

/** A gap with the place that speaks for it. */
type LedGap = Gap & { lead: Omission };

/** A page's gaps as findings, most important first. */
export function groupGaps(found: Gap[], pagePath: string, rawText: string): NameGroup[] {
  if (found.length === 0) return [];
  // An option that several owners share is said once.
  const gaps = [...groupBy(found, ({ places }) => places[0].name.id).values()].map((same) => ({
    places: same.flatMap(({ places }) => places).sort((a, b) => b.fit - a.fit) as Places,
    elsewhere: [...new Set(same.flatMap(({ elsewhere }) => elsewhere))],
  }));
  const ranked = withLeads(gaps).sort((a, b) => b.lead.fit - a.lead.fit);
  const keyOf = ({ lead, elsewhere }: LedGap): string =>
    `${elsewhere.length > 0 ? "elsewhere" : "nowhere"}:${familyKey(lead)}:${pagePath}`;
  const findLine = nameFinder(rawText);
  return [...groupBy(ranked, keyOf)]
    .map(([key, siblings]) => toGroup(key, siblings, findLine))
    .sort((a, b) => SEVERITY_ORDER.indexOf(a.severity) - SEVERITY_ORDER.indexOf(b.severity));
}

/** Of the owners that fit about as well, takes the one with the most gaps, and then the one with the plainest name. */
function withLeads(gaps: Gap[]): LedGap[] {
  const owners = gaps.flatMap(({ places }) => [...new Set(places.map(familyKey))]);
  const votes = groupBy(owners, (key) => key);
  const support = (place: Omission): number => votes.get(familyKey(place))?.length ?? 0;
  return gaps.map((gap) => {
    const rivals = gap.places.filter(({ fit }) => fit >= 0.85 * gap.places[0].fit);
    rivals.sort((a, b) => support(b) - support(a) || a.family.owner.length - b.family.owner.length);
    return { ...gap, lead: rivals[0] as Omission };
  });
}

function familyKey({ family: { kind, subject, owner } }: Omission): string {
  return `${kind}:${kind === "option" || kind === "type" ? subject : squash(owner)}`;
}

function toGroup(key: string, siblings: LedGap[], findLine: (ids: string[]) => number): NameGroup {
  const { lead, elsewhere } = siblings[0] as LedGap;
  const { kind, owner } = lead.family;
  const isField = kind === "option" && !isSetting(lead.name, lead.family);
  const subject = {
    owner,
    noun: isField ? "field" : (NOUNS[kind] ?? kind),
    names: siblings.map(nameOf),
    otherPages: siblings.flatMap((gap) => gap.elsewhere.slice(0, 1)),
  };
  const cited = [
    ...siblings.map((gap) => ({ gap, place: gap.lead })),
    ...siblings.flatMap((gap) => inOtherLanguages(gap).map((place) => ({ gap, place }))),
  ].slice(0, Math.max(MAX_CITATIONS, siblings.length));
  return {
    key,
    rule: elsewhere.length > 0 ? "documented-elsewhere" : "undocumented-name",
    ...subject,
    severity:
      elsewhere.length > 0
        ? "low"
        : severityOf(lead, isField || (kind === "method" && siblings.every((gap) => isGetter(gap.lead.name.words)))),
    message: messageOf(subject),
    line: findLine(lead.treatment.anchors),
    evidence: cited.map(({ place: { name } }) => ({
      repo: name.file.repo,
      path: name.file.path,
      line: name.definition.line,
      quote: lineOf(name).slice(0, MAX_QUOTE_LENGTH),
    })),
    citedNames: cited.map(({ gap }) => nameOf(gap)),
    units: [...new Set(siblings.map((gap) => gap.lead.name.unit.hash))],
  };
}

function nameOf({ lead }: LedGap): string {
  return lead.name.definition.name;
}

/** The best place in each language but the lead's. */
function inOtherLanguages({ places, lead }: LedGap): Omission[] {
  const byExtension = groupBy(places, ({ name }) => extensionOf(name.file.path));
  byExtension.delete(extensionOf(lead.name.file.path));
  return [...byExtension.values()].map(([best]) => best as Omission);
}

/** A hole in a list that looks whole misleads most. What is only read, users find by themselves. */
function severityOf({ treatment }: Omission, isOnlyRead: boolean): NameGroup["severity"] {
  if (isOnlyRead) return treatment.isList ? "medium" : "low";
  return isReference(treatment) ? "high" : "medium";
}
