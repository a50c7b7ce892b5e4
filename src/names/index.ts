import picomatch from "picomatch";
import { cached, groupBy } from "../common/collections.js";
import type { Pace } from "../common/pace.js";
import type { Lexicon } from "../common/terms.js";
import { catalogOf, type Family } from "./catalog.js";
import { otherPagesWith } from "./elsewhere.js";
import { type Omission, omissionsOf } from "./fit.js";
import { type Gap, groupGaps, type Places } from "./groups.js";
import type { NamesInput, NamesPage } from "./input.js";
import type { NameGroup } from "./name-group.js";
import { PageTopic } from "./page-topic.js";
import { targetsOf } from "./rendered.js";
import { Site } from "./site.js";
import { Surface } from "./surface.js";
import { isReference } from "./treatment.js";

export type { NamesPage } from "./input.js";
export { type NameGroup, nameGroupSchema, narrowGroup } from "./name-group.js";

/** For each page, the public names of its topic that it should mention and does not. */
export async function undocumentedNames(input: NamesInput): Promise<NameGroup[][]> {
  const { lexicon, pace } = input;
  const texts = new Map<string, string | undefined>();
  const read = (repo: string, path: string): string | undefined =>
    cached(texts, `${repo}/${path}`, () => input.read(repo, path));
  const surfaces = new Map<string, Surface>();
  const surfaceOf = (repo: string): Surface =>
    cached(surfaces, repo, () => new Surface({ paths: new Set(input.files(repo)), read: (path) => read(repo, path) }));
  const catalog = await catalogOf(new Set(input.pages.flatMap(({ sources }) => sources)), surfaceOf, pace);
  const familiesOf = ({ sources }: NamesPage): Family[] => sources.flatMap((file) => catalog.get(file) ?? []);

  const topics: PageTopic[] = [];
  for (const page of input.pages) {
    await pace();
    topics.push(new PageTopic(page, lexicon));
  }

  const isIgnored = picomatch(input.ignoredNames.filter(Boolean), { dot: true });
  const isUnwanted = ({ name: { definition, file }, topic }: Omission): boolean => {
    const { name, owner, about = "" } = definition;
    const words = new Set(lexicon.words(`${name} ${owner} ${about} ${file.path}`));
    const excluded = topic.input.manifest.excludeTopics.map((phrase) => lexicon.words(phrase));
    const isExcluded = excluded.some((phrase) => phrase.length > 0 && phrase.every((word) => words.has(word)));
    return isExcluded || isIgnored(name) || isIgnored(`${owner}.${name}`);
  };

  const sites = new Map<string, Site>();
  const gaps: Gap[] = [];
  for (const places of await placeOnBestPages(topics, familiesOf, lexicon, pace)) {
    await pace();
    const { docs, manifest } = places[0].topic.input;
    const site = cached(sites, manifest.docsRepo.name, () => new Site(docs, lexicon));
    const isRendered = ({ name }: Omission): boolean => targetsOf(name).some((target) => site.renders(target));
    const elsewhere = places.some(isUnwanted) || places.some(isRendered) ? undefined : otherPagesWith(places[0], site);
    if (elsewhere) gaps.push({ places, elsewhere });
  }
  const byPage = groupBy(gaps, ({ places }) => places[0].topic);
  return topics.map((topic) => groupGaps(byPage.get(topic) ?? [], topic.input.page.path, topic.input.rawText));
}

/** Each omitted thing once: the places that define it, for the page where it fits best. The first page wins a tie. */
async function placeOnBestPages(
  topics: PageTopic[],
  familiesOf: (page: NamesPage) => Family[],
  lexicon: Lexicon,
  pace: Pace,
): Promise<Places[]> {
  const spread = new Map<string, number>();
  for (const { words } of topics)
    for (const [word, weight] of words) spread.set(word, (spread.get(word) ?? 0) + weight);
  // A word that all pages dwell on tells none of them apart.
  const weightOf = (word: string): number => Math.min(1, 1.5 / (0.5 + (spread.get(word) ?? 0))) ** 0.5;
  const wordsIn = new Map<string, string[]>();

  const best = new Map<string, Places>();
  for (const topic of topics.filter(({ isAside }) => !isAside)) {
    await pace();
    const closeness = (text: string): number =>
      topic.closeness(
        cached(wordsIn, text, () => lexicon.words(text)),
        weightOf,
      );
    const omissions = omissionsOf(topic, familiesOf(topic.input), closeness).sort((a, b) => b.fit - a.fit);
    for (const [concept, places] of groupBy(omissions, identityOf) as Map<string, Places>)
      if (claimOf(places) > claimOf(best.get(concept))) best.set(concept, places);
  }
  // A key that a reference lacks belongs there, not also on a page that touches on it.
  const inReferences = new Set(
    [...best.values()].filter(([first]) => isListedKey(first)).map(([first]) => conceptOnSite(first)),
  );
  return [...best.values()].filter(([first]) => isListedKey(first) || !inReferences.has(conceptOnSite(first)));
}

function claimOf(places: Places | undefined): number {
  return places ? places[0].fit * (places[0].topic.isIntroduction ? 0.6 : 1) : 0;
}

/** Sections of a config file may share a key, and the reference of each should have it. */
function identityOf(omission: Omission): string {
  return `${conceptOnSite(omission)} ${isListedKey(omission) ? omission.family.subject : ""}`;
}

function conceptOnSite({ name, topic }: Omission): string {
  return `${topic.input.manifest.docsRepo.name} ${name.concept}`;
}

function isListedKey({ name, treatment }: Omission): boolean {
  return name.definition.isKey === true && isReference(treatment);
}
