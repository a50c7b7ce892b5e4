import fs from "node:fs";
import { join, relative } from "node:path";
import { extractUnits } from "../code/extract/index.js";
import { isSecretFile } from "../code/file-kinds.js";
import { idOf, type SourceFile } from "../code/unit.js";
import { cached } from "../common/collections.js";
import { digest } from "../common/hash.js";
import type { Pace } from "../common/pace.js";
import { shared } from "../common/sharing.js";
import { plural } from "../common/text.js";
import { isPagePath } from "../docs/pages.js";
import { listFiles, matchFiles } from "../repos/files.js";
import { normalizePath } from "../repos/paths.js";
import { readRepoFile } from "../repos/text.js";
import type { DiskCache } from "../workspace/cache.js";
import type { Manifest, Page } from "../workspace/manifest.js";
import type { Note } from "../workspace/runs.js";
import type { Repo, Workspace } from "../workspace/workspace.js";

const MAX_FILES_PER_PATTERN = 5000;

export const SECRET = "may hold secrets, so it is never read";

export interface ParsedFile extends SourceFile {
  /** Of the file's text. */
  digest: string;
  /** The id of each unit. */
  ids: string[];
}

/** `skipped` completes a sentence that starts with the file's name. */
type ParseResult = ParsedFile | { skipped: string };

interface Resolved {
  files: ParsedFile[];
  notes: Note[];
}

/** The repositories as one audit sees them: each is listed once, and each file is parsed once. */
export class Sources {
  private readonly listings = new Map<string, string[]>();
  private readonly parsed = new Map<string, Promise<ParseResult>>();
  private readonly pageCounts = new Map<Manifest, Promise<Map<ParsedFile, number>>>();
  private readonly resolved = new Map<string, Resolved>();

  constructor(
    private readonly workspace: Workspace,
    private readonly cache: DiskCache,
    private readonly pace: Pace,
  ) {}

  /** A workspace can live in a repository, but what audits write is neither docs nor source. */
  list(repo: Repo): string[] {
    const { runs, pending, audits, answers, cache, locks } = this.workspace.paths;
    return cached(this.listings, repo.name, () =>
      outside(repo, listFiles(repo.root), [runs, pending, audits, answers, cache, locks]),
    );
  }

  parse(repo: Repo, path: string): Promise<ParseResult> {
    return shared(this.parsed, `${repo.name}/${path}`, async () => {
      await this.pace();
      const read = readSource(repo, path);
      if ("skipped" in read) return read;
      const content = digest(read.text, 32);
      const extracted = await this.cache.remember(["units", path, content], () => extractUnits(path, read.text));
      if ("skipped" in extracted) return extracted;
      const { units, isTest } = extracted;
      return { repo: repo.name, path, digest: content, isTest, units, ids: units.map(({ hash }) => idOf(hash)) };
    });
  }

  /** The files that the manifest maps to a page, and a note for what is missing or left out. */
  async mappedTo(manifest: Manifest, page: Page, signal?: AbortSignal): Promise<Resolved> {
    const files = new Set<ParsedFile>();
    const notes = new Map<string, Note>();
    for (const { repo, paths } of page.sources) {
      for (const pattern of paths) {
        const key = `${repo.name}/${pattern}`;
        const resolved = this.resolved.get(key) ?? (await this.resolvePattern(repo, pattern, signal));
        this.resolved.set(key, resolved);
        for (const note of resolved.notes) notes.set(note.message, note);
        // A page is no evidence for itself.
        for (const file of resolved.files) if (file.path !== page.path || repo !== manifest.docsRepo) files.add(file);
      }
    }
    return { files: [...files], notes: [...notes.values()] };
  }

  /** Those of a page's `files` that the manifest maps to no other page. */
  async ownOf(manifest: Manifest, files: ParsedFile[]): Promise<Set<ParsedFile>> {
    const counts = await shared(this.pageCounts, manifest, async () => {
      const pages = new Map<ParsedFile, number>();
      for (const page of manifest.pages) {
        await this.pace();
        for (const file of (await this.mappedTo(manifest, page)).files) pages.set(file, (pages.get(file) ?? 0) + 1);
      }
      return pages;
    });
    return new Set(files.filter((file) => counts.get(file) === 1));
  }

  private async resolvePattern(repo: Repo, pattern: string, signal?: AbortSignal): Promise<Resolved> {
    if (!fs.existsSync(repo.root)) {
      const message = `The repository ${repo.name} is not on disk, so its sources were left out.`;
      return { files: [], notes: [{ message, repo: repo.name }] };
    }
    const matches = matchFiles(this.list(repo), pattern);
    // The listing lacks what git ignores, but a manifest may name such a file outright.
    const paths = matches.length > 0 ? matches.slice(0, MAX_FILES_PER_PATTERN) : [pattern];
    const files: ParsedFile[] = [];
    const skipped: string[] = [];
    for (const path of paths) {
      signal?.throwIfAborted();
      const result = await this.parse(repo, path);
      if (!("skipped" in result)) files.push(result);
      // Generated snippets reach the bundle through the pages that include them, so nothing is lost.
      else if (!(isPagePath(path) && result.skipped === "is generated")) skipped.push(`${path} ${result.skipped}`);
    }
    const messages: string[] = [];
    if (matches.length === 0 && skipped.length > 0 && pattern.includes("*")) {
      messages.push(`No file in ${repo.name} matches the source ${pattern}.`);
    } else if (skipped.length === 1) {
      messages.push(`Skipped a source in ${repo.name}: ${skipped[0]}.`);
    } else if (skipped.length > 1) {
      const more = skipped.length > 3 ? `; and ${skipped.length - 3} more` : "";
      const count = plural(skipped.length, "file");
      messages.push(`Skipped ${count} of ${pattern} in ${repo.name}: ${skipped.slice(0, 3).join("; ")}${more}.`);
    }
    if (matches.length > MAX_FILES_PER_PATTERN) {
      const read = `only the first ${MAX_FILES_PER_PATTERN} were read`;
      messages.push(`The source ${pattern} matches ${matches.length} files in ${repo.name}; ${read}. Narrow it.`);
    }
    return { files, notes: messages.map((message) => ({ message, repo: repo.name })) };
  }
}

/** Those of a repository's `files` that are in none of the absolute `folders`. */
export function outside(repo: Repo, files: string[], folders: string[]): string[] {
  const prefixes = folders.map((folder) => `${normalizePath(relative(repo.root, folder))}/`);
  return files.filter((file) => !prefixes.some((prefix) => file.startsWith(prefix)));
}

export function readSource(repo: Repo, path: string): { text: string } | { skipped: string } {
  if (isSecret(repo, path)) return { skipped: SECRET };
  const read = readRepoFile(repo.root, path);
  return read.ok ? read : { skipped: read.why };
}

/** A link with a harmless name may still lead to a secret. */
export function isSecret({ root }: Repo, path: string): boolean {
  if (isSecretFile(path)) return true;
  const file = join(root, path);
  try {
    return (
      fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink() === true &&
      isSecretFile(normalizePath(fs.realpathSync(file)))
    );
  } catch {
    // Reading it will say what is wrong.
    return false;
  }
}
