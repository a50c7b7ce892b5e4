import { cached, groupBy } from "../../common/collections.js";
import type { Definitions } from "./definitions.js";
import type { Source, SourceIndex } from "./source-index.js";
import { isDistinct, type Subject, topicOf } from "./subject.js";

const MAX_FILES = 6;
/** Of each language, only the files that have most of the page's names are parsed. */
const MAX_PARSED = 6;
/** This many names in common are no accident. */
const SEVERAL = 3;
const PRIVATE = /(^|\/)(_(?!_init__)|(internal|private|impl)\/)/;

interface Candidate extends Source {
  /** Those of the page's names that it defines. */
  defines: string[];
  /** Whether it defines anything that the page or its samples use. */
  isUsed: boolean;
  /** How many of those it has anywhere. */
  shares: number;
}

/** The few files that a page is about. `subject` has only the page's own names: none that the whole site uses. */
export async function chooseFiles(
  subject: Subject,
  index: SourceIndex,
  definitions: Definitions,
): Promise<Candidate[]> {
  const { names, used, topics, modules } = subject;
  const shared = sharedNames(subject, index);
  const read = async (sources: Source[]): Promise<Candidate[]> => {
    const candidates: Candidate[] = [];
    for (const source of sources) {
      const defined = await definitions.of(source.repo, source.path);
      const defines = [...names.keys()].filter((name) => defined.has(name));
      const isUsed = [...used].some((name) => defined.has(name));
      candidates.push({ ...source, defines, isUsed, shares: shared.get(source)?.length ?? 0 });
    }
    return candidates;
  };
  const likeliest = (sources: Source[], counts: (name: string) => boolean): Promise<Candidate[]> => {
    const counted = sources.map((source) => ({ source, count: shared.get(source)?.filter(counts).length ?? 0 }));
    const ranked = counted.filter(({ count }) => count > 0).sort((a, b) => b.count - a.count);
    return read(ranked.slice(0, MAX_PARSED).map(({ source }) => source));
  };
  const telling = tellingNames(subject);
  const definesTelling = ({ defines }: Candidate): boolean => defines.some((name) => telling.has(name));
  const isExplained = (name: string): boolean => (telling.size > 0 ? telling : names).has(name);

  const printed = await read(modules.flatMap((module) => index.byModule.get(module) ?? []).slice(0, MAX_FILES));
  const [named, defining] = [[...printed], [] as Candidate[]];
  for (const [language, sources] of groupBy(shared.keys(), ({ language }) => language)) {
    // Being named like the page may be chance: the file must share another name with it.
    const namedLike = (part: "topic" | "folderTopic"): Promise<Candidate[]> =>
      likeliest(
        sources.filter((source) => topics.includes(source[part])),
        (name) => !topics.includes(topicOf(name)),
      );
    const namesakes = (await namedLike("topic")).filter(
      (one) => definesTelling(one) || (one.isUsed && one.shares >= used.size / 10),
    );
    const inFolder = (await namedLike("folderTopic")).filter(definesTelling);
    for (const [best] of [namesakes, inFolder].map(bestFirst))
      if (best && !named.some(({ repo, path }) => repo === best.repo && path === best.path)) named.push(best);
    const covered = new Set(named.flatMap((one) => (one.language === language ? one.defines : [])));
    defining.push(...definers(subject, index, await likeliest(sources, isExplained), covered));
  }
  return [...bestFirst(named), ...bestFirst(defining)].slice(0, MAX_FILES);
}

function tellingNames({ names }: Subject): Set<string> {
  return new Set([...names].flatMap(([name, spelling]) => (isDistinct(spelling) ? name : [])));
}

/** The files that have any name which the page uses, each with those names. */
function sharedNames({ used }: Subject, { byName }: SourceIndex): Map<Source, string[]> {
  const shared = new Map<Source, string[]>();
  for (const name of used) for (const source of byName.get(name) ?? []) cached(shared, source, () => []).push(name);
  return shared;
}

/** Again and again, the file that defines most of what is not yet `covered`, as long as that is enough. */
function definers(subject: Subject, index: SourceIndex, candidates: Candidate[], covered: Set<string>): Candidate[] {
  const gains = candidates.map((one) => ({ ...one, defines: one.defines.filter((name) => !covered.has(name)) }));
  const [next] = bestFirst(gains.filter(({ defines }) => isEnough(defines, subject, index)));
  return next ? [next, ...definers(subject, index, candidates, new Set([...covered, ...next.defines]))] : [];
}

/** Whether a file that defines these names is what the page is about. */
function isEnough(defined: string[], subject: Subject, { byName }: SourceIndex): boolean {
  const all = tellingNames(subject);
  const telling = defined.filter((name) => all.has(name));
  const isNoChance = telling.length > 1 || byName.get(telling[0] ?? "")?.length === 1;
  return (
    telling.some((name) => subject.topics.includes(topicOf(name))) ||
    (telling.length >= SEVERAL && telling.length >= all.size / 10) ||
    (isNoChance && telling.length >= all.size / 2) ||
    (defined.length >= SEVERAL && defined.length >= subject.names.size / 2)
  );
}

function bestFirst(candidates: Candidate[]): Candidate[] {
  const isPrivate = ({ path }: Source): number => Number(PRIVATE.test(path));
  return candidates.toSorted(
    (a, b) => b.defines.length - a.defines.length || isPrivate(a) - isPrivate(b) || a.size - b.size,
  );
}
