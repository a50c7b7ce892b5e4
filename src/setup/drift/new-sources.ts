import { cached, groupBy } from "../../common/collections.js";
import { squash } from "../../common/text.js";
import { matchFiles } from "../../repos/files.js";
import type { Manifest } from "../../workspace/manifest.js";
import type { Repo } from "../../workspace/workspace.js";
import type { MappedFile } from "../mapping/index.js";
import { isSource } from "../mapping/sources.js";
import { projectFiles } from "../project-files.js";
import type { LostPath, NewSource } from "./changes.js";
import { mender } from "./lost-paths.js";
import type { Survey } from "./survey.js";

/** Of each repository's newest files, this many are looked into. */
const MAX_NEW_FILES = 300;
/** A name on more pages is no reason to map a file to one of them. */
const MAX_PAGES_OF_A_NAME = 100;

/** A page with its lost paths mended. */
interface Mapping {
  manifest: Manifest;
  index: number;
  path: string;
  /** For each repository, the page's paths and globs there, as written and as mended. */
  patterns: Map<Repo, { written: string; now: string }[]>;
  /** It has no source, and should: it was drafted before its code was there, or has lost all it had. */
  isBare: boolean;
  /** New files that define a name which the page has and its sources lack. */
  suspects: Set<string>;
}

/**
 * Files that came after all of a page's sources, define a name that none of those does, and that a draft would map.
 * An older file that the manifest leaves out is taken to be left out on purpose.
 */
export async function findNewSources(
  survey: Survey,
  lost: Map<Manifest, LostPath[]>,
): Promise<Map<Manifest, NewSource[]>> {
  const found = new Map<Manifest, NewSource[]>();
  const mappings = [...lost].flatMap(([manifest, paths]) => mappingsOf(survey, manifest, paths));
  for (const [docsRepo, ofSite] of groupBy(mappings, ({ manifest }) => manifest.docsRepo)) {
    for (const repo of survey.workspace.repos.values()) {
      const users = ofSite.filter(({ patterns }) => patterns.has(repo));
      if (users.length > 0 && survey.has(repo)) await findSuspects(survey, repo, docsRepo, users);
    }
    // Drafting reads every source file, so it is left for the pages that give a reason.
    const due = groupBy(
      ofSite.filter(({ isBare, suspects }) => isBare || suspects.size > 0),
      ({ path }) => path,
    );
    for (const { path, files } of await survey.mapper.map(docsRepo, [...due.keys()]))
      for (const mapping of due.get(path) ?? [])
        for (const file of await wanted(survey, mapping, files))
          cached(found, mapping.manifest, () => []).push({ page: mapping.index, file });
  }
  return found;
}

function mappingsOf(survey: Survey, manifest: Manifest, lost: LostPath[]): Mapping[] {
  if (!survey.has(manifest.docsRepo)) return [];
  const mend = mender(lost);
  return manifest.pages.flatMap((page, index) =>
    mend(manifest.docsRepo, page.path).map((path): Mapping => {
      const all = page.sources.flatMap(({ repo, paths }) =>
        paths.flatMap((written) => mend(repo, written).map((now) => ({ repo, written, now }))),
      );
      const isBare = all.length === 0 && (page.sources.length > 0 || manifest.watchPages.length > 0);
      return { manifest, index, path, patterns: groupBy(all, ({ repo }) => repo), isBare, suspects: new Set() };
    }),
  );
}

async function findSuspects(survey: Survey, repo: Repo, docsRepo: Repo, mappings: Mapping[]): Promise<void> {
  const { workspace, evidence, mapper } = survey;
  const history = await survey.history(repo);
  const since = Math.max(...new Set(mappings.map(({ manifest }) => survey.writtenAt(manifest))));
  const arrivals = new Map<string, number>();
  // A folder or glob is as old as its oldest file, and a path that has just moved is no newer for it.
  const arrivalOf = (pattern: string): number =>
    cached(arrivals, pattern, () => {
      const all = survey.matching(repo, pattern).map((file) => history.arrivalOf(file, since));
      return all.reduce((oldest, arrival) => Math.min(oldest, arrival), all[0] ?? 0);
    });
  const latest = new Map(
    mappings.map((mapping) => {
      const own = mapping.patterns.get(repo) ?? [];
      return [mapping, own.reduce((most, { written }) => Math.max(most, arrivalOf(written)), 0)];
    }),
  );
  const earliest = [...latest.values()].reduce((least, arrival) => Math.min(least, arrival));
  const newFiles = projectFiles(workspace, evidence, repo)
    .filter((path) => arrivalOf(path) > earliest && isSource(path))
    .sort((a, b) => arrivalOf(b) - arrivalOf(a))
    .slice(0, MAX_NEW_FILES);

  const byPage = groupBy(mappings, ({ path }) => path);
  for (const path of newFiles) {
    await survey.pace();
    const docs = await evidence.docs({ docsRepo });
    const namesOn = new Map<string, string[]>();
    for (const id of await mapper.definitions.of(repo, path)) {
      const pages = docs.pagesMentioning(id);
      if (pages.length <= MAX_PAGES_OF_A_NAME) for (const page of pages) cached(namesOn, page, () => []).push(id);
    }
    for (const [page, ids] of namesOn)
      for (const mapping of byPage.get(page) ?? [])
        if (arrivalOf(path) > (latest.get(mapping) ?? 0) && (await undefinedAmong(survey, mapping, ids)).length > 0)
          mapping.suspects.add(`${repo.name}/${path}`);
  }
}

async function wanted(survey: Survey, mapping: Mapping, drafted: MappedFile[]): Promise<MappedFile[]> {
  const { manifest, isBare, suspects } = mapping;
  const files: MappedFile[] = [];
  for (const file of drafted) {
    if (manifest.skipPaths.some((pattern) => matchFiles([file.path], pattern).length > 0)) continue;
    if (!isBare && !suspects.has(`${file.repo.name}/${file.path}`)) continue;
    const defines = await undefinedAmong(survey, mapping, file.defines);
    if (isBare || defines.length > 0) files.push({ ...file, defines });
  }
  return files;
}

/** The names that none of the page's sources defines. */
async function undefinedAmong(survey: Survey, { patterns }: Mapping, names: string[]): Promise<string[]> {
  let left = names;
  for (const [repo, own] of patterns) {
    for (const path of own.flatMap(({ now }) => survey.matching(repo, now))) {
      const defined = await survey.mapper.definitions.of(repo, path);
      left = left.filter((name) => !defined.has(squash(name)));
      if (left.length === 0) return left;
    }
  }
  return left;
}
