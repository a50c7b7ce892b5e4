import { posix } from "node:path";
import { extensionOf, languageOf } from "../../code/languages/index.js";
import { groupBy, sum } from "../../common/collections.js";
import type { Repo } from "../../workspace/workspace.js";
import type { Defined, Definitions } from "./definitions.js";
import { isSchema, type Role } from "./roles.js";
import type { Subject } from "./subject.js";
import type { Hit, TextIndex } from "./text-index.js";

/** Beside these, a page gets an entry point for each of their languages, one test and one sample. */
const MAX_BEST_FILES = 8;
/** Only the files that read most like the page are parsed. */
const MAX_PARSED = 24;

// In these, a name that the page explains and that one file alone offers is worth about 1.
/** A page is about the code when one file defines this much of what it uses. */
const MIN_GROUNDING = 0.22;
/** A file that shares less with the page is only like it by chance. */
const MIN_TIE = 0.15;
/** A name that is worth less is no reason to give for a file. */
const MIN_WORTH = 0.04;

/** From here on, a file is named for the page's title. */
const MIN_NAMING = 0.35;
/** The file that reads most like the page scores 1 by that alone. */
const MIN_SCORE = 0.6;

interface Chosen {
  repo: Repo;
  path: string;
  role: Role;
  /** The page's names that the file defines, squashed, the most telling first. */
  defines: string[];
  /** Those of them that are the page's own, not in every sample of the site. */
  tells: string[];
}

interface Candidate extends Hit {
  defined: Defined;
  /** The page spells out its path, or links to it. */
  isCited: boolean;
  /** What each of the page's names that it defines is worth. */
  worths: [string, number][];
  /** Their sum. */
  defining: number;
  /** The same, without regard to how many other pages and files use the names. */
  grounding: number;
}

/** The few files that a page is about, best first. None for a page that is not about the code. */
export async function chooseFiles(subject: Subject, index: TextIndex, definitions: Definitions): Promise<Chosen[]> {
  const byRole = groupBy(index.search(subject), ({ file }) => file.role);
  const candidates = await candidatesOf(subject, byRole.get("product") ?? [], definitions);
  weighDefinitions(subject, candidates, index);
  if (!candidates.some(isAnchor)) return [];
  const product = bestProduct(candidates);
  const chosen = [...product, ...entryPoints(product, candidates)].map(({ file, worths }) => ({
    ...file,
    defines: worths.flatMap(([id, worth]) => (worth >= MIN_WORTH ? id : [])),
    tells: worths.flatMap(([id, worth]) => (worth >= MIN_TIE ? id : [])),
  }));
  // The tests in a docs repository only run the page's own samples.
  const tested = new Set(product.flatMap(({ file }) => (isSchema(file.path) ? [] : file.repo)));
  for (const role of ["test", "sample"] as const) {
    const hits = (byRole.get(role) ?? []).filter(
      ({ file, shared, naming }) =>
        (shared > 0 || naming >= MIN_NAMING) && (role === "sample" || tested.has(file.repo)),
    );
    const [top] = best(hits, textScore(hits), 1);
    const isTied = top && (top.naming >= MIN_NAMING || top.shared >= Math.min(MIN_TIE, (product[0]?.shared ?? 0) / 2));
    if (isTied && (await definitions.of(top.file.repo, top.file.path)))
      chosen.push({ ...top.file, defines: [], tells: [] });
  }
  return chosen;
}

async function candidatesOf(subject: Subject, hits: Hit[], definitions: Definitions): Promise<Candidate[]> {
  const isCited = ({ file: { path } }: Hit): boolean =>
    subject.citedPaths.some((cited) => cited === path || (path.includes("/") && cited.endsWith(`/${path}`)));
  const cited = hits.filter(isCited).slice(0, MAX_PARSED);
  const alike = best(hits, textScore(hits), MAX_PARSED);
  const sharing = best(hits, ({ shared }) => shared, MAX_PARSED / 3);
  const namesakes = best(hits, ({ namesake }) => namesake, 4);
  // One SDK's many small files must not crowd out another's.
  const ofEachLanguage = [...new Set(alike.slice(0, 10).map(languageKey))].flatMap((language) =>
    best(hits, (hit) => (languageKey(hit) === language ? hit.likeness : 0), 5),
  );
  const candidates: Candidate[] = [];
  for (const hit of new Set([...cited, ...alike, ...sharing, ...namesakes, ...ofEachLanguage])) {
    const defined = await definitions.of(hit.file.repo, hit.file.path);
    if (defined)
      candidates.push({ ...hit, defined, isCited: cited.includes(hit), worths: [], defining: 0, grounding: 0 });
  }
  return candidates;
}

function weighDefinitions({ names }: Subject, candidates: Candidate[], index: TextIndex): void {
  for (const [id, { care, weight, isCompound }] of names) {
    const definers = candidates.filter(({ defined }) => defined.has(id));
    // Each SDK has its `create_index`, and all are meant. Many types have a `close`, and at most one is.
    const share = isCompound ? definers.length ** -0.3 : 0.8 * definers.length ** -0.7;
    const rarity = isCompound ? 1 : index.rarityOf(id);
    for (const definer of definers) {
      const sureness = share * (definer.defined.get(id) ?? 0);
      definer.worths.push([id, weight * rarity * sureness]);
      definer.grounding += care * sureness * Math.max(0.5, rarity);
    }
  }
  for (const candidate of candidates) {
    const { file, worths, defined, shared } = candidate;
    worths.sort(([, a], [, b]) => b - a);
    candidate.defining = sum(worths, ([, worth]) => worth);
    // In a language that we do not parse, having the names must do for defining them.
    if (defined.size === 0 && !languageOf(file.path)) [candidate.defining, candidate.grounding] = [shared, 2 * shared];
  }
}

function isAnchor({ grounding, naming, isCited }: Candidate): boolean {
  return grounding >= MIN_GROUNDING || naming >= MIN_NAMING || isCited;
}

/**
 * Takes the best file again and again. What a chosen file defines counts for less in the rest of its language,
 * and the rest of its folder for a little less.
 */
function bestProduct(candidates: Candidate[]): Candidate[] {
  const byText = textScore(candidates);
  const most = Math.max(1, ...candidates.map(({ defining }) => defining));
  const covered = new Set<string>();
  const inLanguage = (one: Candidate, id: string): string => `${languageKey(one)}/${id}`;
  const score = (one: Candidate): number => {
    const known = sum(one.worths, ([id, worth]) => (covered.has(inLanguage(one, id)) ? worth : 0));
    return byText(one) + 0.8 * ((one.defining - 0.6 * known) / most) ** 0.7 + Number(one.isCited);
  };
  // However unlike the page it reads, a file is needed when no other gives a name that the page dwells on.
  const isNeeded = ({ worths }: Candidate): boolean => worths.some(([id, worth]) => worth >= 0.35 && !covered.has(id));
  const left = new Set(
    candidates.filter((one) => isAnchor(one) || one.namesake > 0 || one.defining + one.shared >= MIN_TIE),
  );
  const chosen: Candidate[] = [];
  while (chosen.length < MAX_BEST_FILES) {
    const worthy = [...left].filter((one) => chosen.length === 0 || score(one) >= MIN_SCORE || isNeeded(one));
    const neighbours = (one: Candidate): number => chosen.filter((other) => folderOf(other) === folderOf(one)).length;
    const [next] = best(worthy, (one) => score(one) * 0.9 ** neighbours(one), 1);
    if (!next) break;
    chosen.push(next);
    left.delete(next);
    for (const [id] of next.worths) covered.add(id).add(inLanguage(next, id));
  }
  return chosen;
}

/** In each chosen language, the file that defines most of what the samples call: users reach the topic through it. */
function entryPoints(chosen: Candidate[], candidates: Candidate[]): Candidate[] {
  const least = Math.max(MIN_GROUNDING, Math.max(...candidates.map(({ grounding }) => grounding)) / 4);
  // A small choice has left nothing out for want of room.
  if (chosen.length < MAX_BEST_FILES) return [];
  const others = candidates.filter((one) => !chosen.includes(one) && one.grounding >= least);
  return [...new Set(chosen.map(languageKey))].flatMap((language) =>
    best(others, (one) => (languageKey(one) === language ? one.grounding : 0), 1),
  );
}

function languageKey({ file }: Hit): string {
  return extensionOf(file.path);
}

function folderOf({ file }: Hit): string {
  return posix.dirname(file.path);
}

function textScore(hits: Hit[]): (hit: Hit) => number {
  const most = hits.reduce((highest, { likeness }) => Math.max(highest, likeness), 0);
  return ({ likeness, naming, echo, namesake }) => (likeness / most) ** 1.5 + naming + namesake + 0.4 * echo;
}

/** The top `count`, less those that score nothing. */
function best<Item>(items: Item[], scoreOf: (item: Item) => number, count: number): Item[] {
  const scored = items.map((item) => ({ item, score: scoreOf(item) })).sort((a, b) => b.score - a.score);
  return scored.slice(0, count).flatMap(({ item, score }) => (score > 0 ? [item] : []));
}
