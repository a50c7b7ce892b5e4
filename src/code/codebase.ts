import { matchFiles } from "../repos/files.js";
import { isBenchmark, isSample, isVendored } from "../repos/folders.js";
import { normalizePath } from "../repos/paths.js";
import type { CodeFile, FileRef } from "./code-file.js";
import { isTestPath } from "./file-kinds.js";
import type { Skipped, Tree } from "./tree.js";

const PROSE = /\.(mdx?|markdown|mdoc|rst|adoc|asciidoc|txt|[1-8])$/i;
const API_DESCRIPTION = /(openapi|swagger|api-?(spec|reference)).*\.(json|ya?ml)$/i;
const MAX_PATTERN_LENGTH = 300;

/** Which files a search takes. `tests` includes examples; an OpenAPI file is both `code` and `docs`. */
export type Shelf = "code" | "tests" | "docs";

export function isOnShelf(path: string, shelf: Shelf): boolean {
  if (API_DESCRIPTION.test(path) && !isTestPath(path)) return shelf !== "tests";
  if (PROSE.test(path)) return shelf === "docs";
  return shelf === (isTestPath(path) || isSample(path) || isBenchmark(path) ? "tests" : "code") && !isVendored(path);
}

/** The files that one subject may use. Nothing outside `paths` is ever read through it. */
export class Codebase {
  /** Each part's `paths` are sorted. Results list the files of `nearest` first. */
  constructor(
    private readonly parts: { tree: Tree; paths: readonly string[] }[],
    private readonly nearest: readonly FileRef[] = [],
  ) {}

  /** How a file is named to a model. */
  label({ repo, path }: FileRef): string {
    return this.parts.length > 1 ? `${repo}:${path}` : path;
  }

  /** The files that a label, a path, a folder or a glob names, nearest first. Empty names all. */
  find(written: string): FileRef[] {
    const wanted = written.trim().slice(0, MAX_PATTERN_LENGTH);
    const [, repo, rest = ""] = /^([^:/]+)[:/](.*)$/.exec(wanted) ?? [];
    const named = this.parts.filter(({ tree }) => tree.name === repo);
    const attempts: [typeof named, string][] = [
      [this.parts, wanted],
      [named, rest],
      // Models shorten paths.
      [this.parts, /^[\w.-]+(\/[\w.-]+)*$/.test(wanted) ? `**/${wanted}` : wanted],
    ];
    for (const [parts, pattern] of attempts) {
      const found = parts.flatMap(({ tree, paths }) =>
        matching(paths, pattern).map((path) => ({ repo: tree.name, path })),
      );
      if (found.length > 0) return this.#nearestFirst(found);
    }
    return [];
  }

  open({ repo, path }: FileRef): CodeFile | Skipped {
    const part = this.parts.find(({ tree }) => tree.name === repo);
    return part && matchFiles(part.paths, path)[0] === path
      ? part.tree.file(path)
      : { skipped: "is not among the files that may be read" };
  }

  /** Those of `refs` that can be read, one at a time. */
  *files(refs: Iterable<FileRef>): Generator<CodeFile> {
    for (const ref of refs) {
      const file = this.open(ref);
      if (!("skipped" in file)) yield file;
    }
  }

  #nearestFirst(found: FileRef[]): FileRef[] {
    const near = new Set(this.nearest.map((ref) => this.label(ref)));
    const folders = new Set([...near].map(folderOf));
    const distance = (label: string): number => (near.has(label) ? 0 : folders.has(folderOf(label)) ? 1 : 2);
    return found
      .map((ref) => ({ ref, distance: distance(this.label(ref)) }))
      .sort((a, b) => a.distance - b.distance)
      .map(({ ref }) => ref);
  }
}

function matching(paths: readonly string[], pattern: string): string[] {
  const normalized = normalizePath(pattern || ".");
  if (paths.includes(normalized)) return [normalized];
  // A glob is compiled to a pattern that backtracks once for each wildcard or group.
  return (normalized.match(/\*+|[({]/g)?.length ?? 0) > 3 || normalized.includes("(")
    ? []
    : matchFiles(paths, normalized);
}

function folderOf(label: string): string {
  return label.slice(0, label.lastIndexOf("/") + 1);
}
