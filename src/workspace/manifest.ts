import fs from "node:fs";
import path from "node:path";
import { cached } from "../common/collections.js";
import { UsageError } from "../common/errors.js";
import { didYouMean } from "../common/nearest.js";
import { escapesRoot, normalizePath, relativePath } from "../repos/paths.js";
import { readSettingsFile } from "../repos/text.js";
import { idSchema, toId } from "./ids.js";
import { manifestSchema, type WrittenManifest } from "./manifest-schema.js";
import { formatProblem, type ParsedToml, parseToml, valueOrThrow } from "./toml.js";
import type { KeyPath } from "./toml-lines.js";
import type { Repo, Workspace } from "./workspace.js";

export interface Source {
  id: string;
  repo: Repo;
  kind: string;
  /** Normalized files, folders and globs: see `matchFiles`. */
  paths: string[];
  keywords: string[];
}

export interface Page {
  id: string;
  title: string;
  path: string;
  keywords: string[];
  /** The sources that apply to this page. */
  sources: Source[];
}

/** A manifest with every default filled in. `pages` and `sources` keep the file's order. */
export interface Manifest {
  area: string;
  file: string;
  description: string;
  docsRepo: Repo;
  audience: string | undefined;
  excludeTopics: string[];
  discover: boolean;
  watchPages: string[];
  skipPaths: string[];
  keywords: string[];
  pages: Page[];
  sources: Source[];
  /** Problems that do not stop a run, each with its file and line. */
  warnings: string[];
}

export function manifestFile(workspace: Workspace, area: string): string {
  if (!idSchema.safeParse(area).success) {
    throw new UsageError(`"${area}" cannot name an area. Use letters, digits, ".", "_" and "-".`);
  }
  return path.join(workspace.paths.manifests, `${area}.toml`);
}

/** Every area that has a manifest. */
export function allAreas({ paths, configFile }: Workspace): string[] {
  if (fs.existsSync(paths.manifests) && !fs.statSync(paths.manifests).isDirectory())
    throw new UsageError(`${paths.manifests} is a file, not a folder. Move it away, or set [paths] manifests_dir.`);
  const names = fs.existsSync(paths.manifests) ? fs.readdirSync(paths.manifests) : [];
  return names
    .filter((name) => /^[^.].*\.toml$/.test(name) && path.join(paths.manifests, name) !== configFile)
    .map((name) => path.basename(name, ".toml"))
    .sort();
}

export function enabledAreas(workspace: Workspace): string[] {
  return [...new Set(workspace.config.enabled_areas ?? allAreas(workspace))];
}

export function requireAreas(workspace: Workspace): string[] {
  const areas = enabledAreas(workspace);
  if (areas.length > 0) return areas;
  throw new UsageError(
    `${workspace.configFile} enables no area. List manifests of ${workspace.paths.manifests} in enabled_areas, or write one with "docs-audit manifest draft".`,
  );
}

export function loadManifest(workspace: Workspace, area: string): Manifest {
  return valueOrThrow(inspectManifest(workspace, area));
}

/** The readable manifests of the enabled areas and of `others`. */
export function enabledManifests(workspace: Workspace, others: string[] = []): Manifest[] {
  return readableManifests(workspace, [...new Set([...enabledAreas(workspace), ...others])]);
}

/** Leaves out the faulty ones: such a manifest fails its own area, not the rest. */
export function readableManifests(workspace: Workspace, areas: string[]): Manifest[] {
  return areas.flatMap((area) => {
    try {
      return [loadManifest(workspace, area)];
    } catch (error) {
      if (error instanceof UsageError) return [];
      throw error;
    }
  });
}

/** The manifest with every problem that shows without looking into a repository. */
export function inspectManifest(workspace: Workspace, area: string): ParsedToml<Manifest> {
  const file = manifestFile(workspace, area);
  const read = readSettingsFile(file);
  if (read === undefined) {
    const hint =
      didYouMean(area, allAreas(workspace)) || ` Write it with "docs-audit manifest draft ${area} --pages GLOB".`;
    throw new UsageError(`The area "${area}" has no manifest: ${file} does not exist.${hint}`);
  }
  const parsed = parseToml(file, read.text, manifestSchema, read.warning);
  const report: Report = (key, message, level) => parsed.problems.push(parsed.problemAt(key, message, level));
  const resolved = parsed.value && resolve(workspace, parsed.value, report);
  const warnings = parsed.problems.map((problem) =>
    formatProblem({ ...problem, file: relativePath(workspace.root, file) }),
  );
  return { ...parsed, value: resolved && { area, file, warnings, ...resolved } };
}

type Report = (key: KeyPath, message: string, level?: "warning") => void;

function resolve(
  workspace: Workspace,
  written: WrittenManifest,
  report: Report,
): Omit<Manifest, "area" | "file" | "warnings"> {
  const repoNames = [...workspace.repos.keys()];
  const repoAt = (key: KeyPath, name: string): Repo => {
    const repo = workspace.repos.get(name);
    if (!repo)
      report(
        key,
        `Unknown repository "${name}".${didYouMean(name, repoNames) || ` Add [repos.${name}] to ${workspace.configFile}.`}`,
      );
    return repo ?? { name, root: "", isPrivate: false };
  };
  const pathAt = (key: KeyPath, given: string): string => {
    const normalized = normalizePath(given);
    if (escapesRoot(normalized))
      report(key, `"${given}" is outside its repository. Write it relative to the repository's root.`);
    return normalized;
  };
  const docsRepo = repoAt(["docs_repo"], written.docs_repo ?? (repoNames.length === 1 ? repoNames.join() : "docs"));
  const pages = written.pages.map((page, index): Page => {
    const id = page.id ?? toId(page.path.replace(/\.\w+$/, ""));
    return {
      id,
      title: page.title ?? id,
      path: pathAt(["pages", index, "path"], page.path),
      keywords: page.keywords,
      sources: [],
    };
  });
  const pagesById = new Map(pages.map((page) => [page.id, page]));
  const sources = written.sources.map((given, index): Source => {
    const source = {
      id: given.id ?? `source-${index + 1}`,
      repo: given.repo === undefined ? docsRepo : repoAt(["sources", index, "repo"], given.repo),
      kind: given.kind,
      paths: given.paths.map((pattern, at) => pathAt(["sources", index, "paths", at], pattern)),
      keywords: given.extract_keywords,
    };
    const ids = [given.applies_to].flat();
    for (const [at, id] of ids.entries()) {
      if (id === "*" || pagesById.has(id)) continue;
      const hint = didYouMean(id, pagesById.keys()) || " Remove it, or add the page.";
      report(
        ["sources", index, "applies_to", at],
        `applies_to names "${id}", which is no page of this area.${hint}`,
        "warning",
      );
    }
    for (const id of ids.includes("*") ? pagesById.keys() : new Set(ids)) pagesById.get(id)?.sources.push(source);
    return source;
  });
  if (pages.length === 0) report([], "The area has no page. Add a [[pages]] table with a path.", "warning");
  reportRepeats("pages", pages, report);
  reportRepeats("sources", sources, report);
  const { description, audience, exclude_topics: excludeTopics, discover, keywords } = written;
  const drift = {
    watchPages: written.watch_pages.map(normalizePath),
    skipPaths: written.skip_paths.map(normalizePath),
  };
  return { ...drift, description, docsRepo, audience, excludeTopics, discover, keywords, pages, sources };
}

function reportRepeats(table: string, items: { id: string }[], report: Report): void {
  const firstUse = new Map<string, number>();
  for (const [index, { id }] of items.entries()) {
    // Ids become file names, and some file systems ignore case.
    if (cached(firstUse, id.toLowerCase(), () => index) === index) continue;
    report([table, index, "id"], `The id "${id}" is used twice in [[${table}]]. Give each its own.`);
  }
}
