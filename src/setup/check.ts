import fs from "node:fs";
import { cached } from "../common/collections.js";
import { UsageError } from "../common/errors.js";
import { didYouMean } from "../common/nearest.js";
import { type Evidence, openEvidence } from "../evidence/index.js";
import { escapesRoot } from "../repos/paths.js";
import { readOptionalText, readRepoFile } from "../repos/text.js";
import { allAreas, inspectManifest, type Manifest } from "../workspace/manifest.js";
import type { ParsedToml, Problem } from "../workspace/toml.js";
import { type KeyPath, TomlPlaces } from "../workspace/toml-lines.js";
import type { Repo, Workspace } from "../workspace/workspace.js";
import { filesMatching } from "./project-files.js";

/** Looking for the nearest path takes a pass over the repository's listing. */
const MAX_HINTS = 50;
const REFRESH = ' If it has moved, "docs-audit manifest refresh" finds where to.';

interface Checked {
  areas: string[];
  /** By file, then by line. */
  problems: Problem[];
  /** Repositories whose paths could not be checked, because they are not on this machine. */
  absent: Repo[];
}

/** Every problem of the named manifests, or of all: those that stop a run, and paths that match nothing. */
export function checkManifests(workspace: Workspace, named: string[]): Checked {
  const evidence = openEvidence(workspace);
  const areas = chosenAreas(workspace, named);
  const problems = named.length > 0 ? [] : areasWithoutManifest(workspace, areas);
  const onDisk = new Map<Repo, boolean>();
  // An unknown repository has no root, and is a problem already.
  const isOnDisk = (repo: Repo): boolean => repo.root !== "" && cached(onDisk, repo, () => fs.existsSync(repo.root));
  for (const area of areas) {
    const inspected = inspectManifest(workspace, area);
    const found = [...inspected.problems, ...pathProblems(inspected, evidence, isOnDisk)];
    problems.push(...found.sort((a, b) => a.line - b.line));
  }
  return { areas, problems, absent: [...onDisk].flatMap(([repo, exists]) => (exists ? [] : repo)) };
}

/** The named areas, else all that have a manifest. */
export function chosenAreas(workspace: Workspace, named: string[]): string[] {
  const areas = named.length > 0 ? [...new Set(named)] : allAreas(workspace);
  if (areas.length > 0) return areas;
  throw new UsageError(`${workspace.paths.manifests} holds no manifest. Run "docs-audit init" to draft them.`);
}

function areasWithoutManifest({ config, configFile }: Workspace, areas: string[]): Problem[] {
  const places = new TomlPlaces(readOptionalText(configFile) ?? "");
  return (config.enabled_areas ?? []).flatMap((area, at): Problem[] => {
    if (areas.includes(area)) return [];
    const hint = didYouMean(area, areas) || ` Write it with "docs-audit manifest draft ${area} --pages GLOB".`;
    const message = `The area "${area}" has no manifest.${hint}`;
    return [{ file: configFile, line: places.lineOf(["enabled_areas", at]), level: "error", message }];
  });
}

function pathProblems(
  { value: manifest, problemAt }: ParsedToml<Manifest>,
  evidence: Evidence,
  isOnDisk: (repo: Repo) => boolean,
): Problem[] {
  if (!manifest) return [];
  const problems: Problem[] = [];
  const report = (key: KeyPath, message: string): number => problems.push(problemAt(key, message, "warning"));
  const hint = (repo: Repo, path: string): string =>
    (problems.length < MAX_HINTS && didYouMean(path, evidence.files(repo))) || REFRESH;
  const checkPatterns = (key: KeyPath, repo: Repo, patterns: string[]): void => {
    for (const [at, pattern] of patterns.entries()) {
      if (!isOnDisk(repo) || escapesRoot(pattern) || filesMatching(evidence, repo, pattern).length > 0) continue;
      report([...key, at], `"${pattern}" matches no file in ${repo.name}.${hint(repo, pattern)}`);
    }
  };

  const { docsRepo, pages, sources, watchPages } = manifest;
  if (pages.length === 0) report(["pages"], "The area has no pages. Add a [[pages]] table, or delete the manifest.");
  for (const [index, { path }] of pages.entries()) {
    const read = isOnDisk(docsRepo) && !escapesRoot(path) ? readRepoFile(docsRepo.root, path) : undefined;
    if (!read || read.ok) continue;
    const remedy = read.problem === "missing" ? hint(docsRepo, path) : "";
    report(["pages", index, "path"], `The page "${path}" of ${docsRepo.name} ${read.why}.${remedy}`);
  }
  checkPatterns(["watch_pages"], docsRepo, watchPages);
  for (const [index, { repo, paths }] of sources.entries()) checkPatterns(["sources", index, "paths"], repo, paths);
  return problems;
}
