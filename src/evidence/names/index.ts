import picomatch from "picomatch";
import { cached, groupBy } from "../../common/collections.js";
import { squash } from "../../common/text.js";
import { createPace } from "../pace.js";
import { Lexicon } from "../terms.js";
import { catalogOf } from "./catalog.js";
import { type Omission, omissionsOf } from "./fit.js";
import { type Gap, groupGaps, type NameGroup } from "./groups.js";
import type { NamesInput } from "./input.js";
import { type Mentions, mentionsIn } from "./mentions.js";
import { PageTopic } from "./page-topic.js";
import { Surface } from "./surface.js";

export type { NameGroup } from "./groups.js";
export type { NamesPage } from "./input.js";

/** For each page, the public names of its topic that it should mention and does not. */
export async function undocumentedNames(input: NamesInput): Promise<NameGroup[][]> {
  const pace = createPace();
  const lexicon = new Lexicon();
  const texts = new Map<string, string | undefined>();
  const read = (repo: string, path: string): string | undefined =>
    cached(texts, `${repo}/${path}`, () => input.read(repo, path));
  const surfaces = new Map<string, Surface>();
  const surfaceOf = (repo: string): Surface =>
    cached(surfaces, repo, () => new Surface({ paths: new Set(input.files(repo)), read: (path) => read(repo, path) }));
  const catalog = await catalogOf(new Set(input.pages.flatMap(({ sources }) => sources)), surfaceOf, pace);

  const topics: PageTopic[] = [];
  const pagesWithWord = new Map<string, number>();
  for (const page of input.pages) {
    await pace();
    const topic = new PageTopic(page, lexicon);
    topics.push(topic);
    for (const [word, weight] of topic.words) pagesWithWord.set(word, (pagesWithWord.get(word) ?? 0) + weight);
  }
  const weightOf = (word: string): number => 1 - (pagesWithWord.get(word) ?? 0) / (topics.length + 2);

  const best = new Map<string, Omission[]>();
  for (const topic of topics) {
    await pace();
    const families = topic.input.sources.flatMap((file) => catalog.get(file) ?? []);
    for (const [concept, places] of groupBy(omissionsOf(topic, families, weightOf), ({ name }) => name.concept)) {
      places.sort((a, b) => b.fit - a.fit);
      if ((places[0]?.fit ?? 0) > (best.get(concept)?.[0]?.fit ?? 0)) best.set(concept, places);
    }
  }

  const isIgnored =
    input.ignoredNames.length > 0 ? picomatch(input.ignoredNames.filter(Boolean), { dot: true }) : () => false;
  const others = new Map<string, Mentions>();
  const gaps: Gap[] = [];
  for (const places of best.values()) {
    await pace();
    const [first] = places as [Omission];
    const { docs, manifest } = first.topic.input;
    if (places.some(({ name: { definition: d } }) => isIgnored(d.name) || isIgnored(`${d.owner}.${d.name}`))) continue;
    const { name, family, anchors } = first;
    const mentioning = [
      ...new Set([name.definition.name, ...name.spellings].flatMap((id) => docs.pagesMentioning(id))),
    ];
    const elsewhere = mentioning.filter((path) => {
      if (name.words.length > 1) return true;
      const repo = manifest.docsRepo.name;
      const { coded, said } = cached(others, `${repo}/${path}`, () => mentionsIn(read(repo, path) ?? ""));
      const isCode = name.spellings.some((id) => coded.has(id)) || !said.has(name.id);
      const context = family.owner ? [squash(family.owner), family.subject, ...anchors.slice(0, 1)] : [name.id];
      return isCode && context.some((id) => docs.pagesMentioning(id).includes(path));
    });
    if (elsewhere.length > 0 && !first.isFromList) continue;
    gaps.push({ places: places as Gap["places"], elsewhere });
  }
  const byPage = groupBy(gaps, ({ places }) => places[0].topic);
  return topics.map((topic) => groupGaps(byPage.get(topic) ?? [], topic.input.page.path, topic.input.rawText));
}
