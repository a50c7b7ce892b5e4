import fs from "node:fs";
import type { CodeFile, FileRef } from "../code/code-file.js";
import { Codebase } from "../code/codebase.js";
import { Tree } from "../code/tree.js";
import { cached } from "../common/collections.js";
import type { Pace } from "../common/pace.js";
import { shared } from "../common/sharing.js";
import { plural } from "../common/text.js";
import { isPagePath } from "../docs/pages.js";
import { listFiles, matchFiles } from "../repos/files.js";
import { onlyTracked } from "../repos/tracked.js";
import type { DiskCache } from "../workspace/cache.js";
import type { Manifest, Page } from "../workspace/manifest.js";
import { withoutOwnFiles } from "../workspace/own-files.js";
import type { Note } from "../workspace/runs.js";
import { stampOf } from "../workspace/stamp.js";
import type { Repo, Workspace } from "../workspace/workspace.js";
import { type Definition, definitionsIn } from "./definitions.js";
import { type Scan, scanTree } from "./discover.js";

const MAX_FILES_PER_PATTERN = 5000;

interface Resolved {
  files: CodeFile[];
  notes: Note[];
}

/** The repositories as one audit sees them: each is listed once, and each file is parsed once. */
export class Sources {
  private readonly listings = new Map<string, string[]>();
  private readonly trackedListings = new Map<string, Promise<readonly string[]>>();
  private readonly trees = new Map<string, Tree>();
  private readonly stamps = new Map<string, Promise<string>>();
  private readonly scans = new Map<string, Promise<Scan>>();
  private readonly definitions = new Map<string, Promise<Definition[]>>();
  private readonly pageCounts = new Map<Manifest, Promise<Map<CodeFile, number>>>();
  private readonly resolved = new Map<string, Resolved>();

  constructor(
    private readonly workspace: Workspace,
    private readonly cache: DiskCache,
    private readonly pace: Pace,
  ) {}

  repoNamed(name: string): Repo | undefined {
    return this.workspace.repos.get(name);
  }

  list({ root }: Pick<Repo, "root">): string[] {
    return cached(this.listings, root, () => withoutOwnFiles(this.workspace, root, listFiles(root)));
  }

  tree(repo: Repo): Tree {
    return cached(this.trees, repo.name, () => Tree.onDisk(repo, this.cache));
  }

  /** Changes with any file of the repository, and with its history. */
  stamp(repo: Pick<Repo, "root">): Promise<string> {
    return shared(this.stamps, repo.root, () => stampOf(repo.root, this.list(repo)));
  }

  scan(repo: Repo): Promise<Scan> {
    return shared(this.scans, repo.name, async () => {
      const tracked = await this.tracked(repo);
      const stored = await this.cache.remember(["scan", repo.root, tracked, await this.stamp(repo)], async () => {
        const { definers, names } = await scanTree(this.tree(repo), tracked, this.pace);
        return { definers: [...definers], names: [...names].join(" ") };
      });
      return { definers: new Map(stored.definers), names: new Set(stored.names.split(" ")) };
    });
  }

  definitionsIn(file: CodeFile): Promise<Definition[]> {
    return shared(this.definitions, `${file.repo}:${file.path}`, async () => {
      await this.pace();
      return definitionsIn(file, this.cache);
    });
  }

  /** None when the file cannot be read. */
  async definitionsAt({ repo: name, path }: FileRef): Promise<Definition[]> {
    const repo = this.repoNamed(name);
    const file = repo && this.tree(repo).file(path);
    return !file || "skipped" in file ? [] : this.definitionsIn(file);
  }

  /** What a model may look up about a page: the area's repositories, or with `discover` off, what the manifest names. */
  async codebase(manifest: Manifest, page: Page, discover = manifest.discover): Promise<Codebase> {
    const { files } = await this.mappedTo(manifest, page);
    const parts = [];
    for (const repo of new Set([...reposOf(manifest), manifest.docsRepo])) {
      const named = files.filter((file) => file.repo === repo.name).map(({ path }) => path);
      const pages = repo === manifest.docsRepo ? manifest.pages.map(({ path }) => path) : [];
      const paths = new Set([...named, ...pages, ...(discover ? await this.tracked(repo) : [])]);
      if (paths.size > 0) parts.push({ tree: this.tree(repo), paths: [...paths].sort() });
    }
    return new Codebase(parts, files);
  }

  /** The files that the manifest maps to a page, and a note for what is missing or left out. */
  async mappedTo(manifest: Manifest, page: Page, signal?: AbortSignal): Promise<Resolved> {
    const files = new Set<CodeFile>();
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
  async ownOf(manifest: Manifest, files: CodeFile[]): Promise<Set<CodeFile>> {
    const counts = await shared(this.pageCounts, manifest, async () => {
      const pages = new Map<CodeFile, number>();
      for (const page of manifest.pages) {
        await this.pace();
        for (const file of (await this.mappedTo(manifest, page)).files) pages.set(file, (pages.get(file) ?? 0) + 1);
      }
      return pages;
    });
    return new Set(files.filter((file) => counts.get(file) === 1));
  }

  tracked(repo: Repo): Promise<readonly string[]> {
    return shared(this.trackedListings, repo.name, () => onlyTracked(repo.root, this.list(repo)));
  }

  private async resolvePattern(repo: Repo, pattern: string, signal?: AbortSignal): Promise<Resolved> {
    if (!fs.existsSync(repo.root)) {
      const message = `The repository ${repo.name} is not on disk, so its sources were left out.`;
      return { files: [], notes: [{ message, repo: repo.name }] };
    }
    const matches = matchFiles(this.list(repo), pattern);
    // The listing lacks what git ignores, but a manifest may name such a file outright.
    const paths = matches.length > 0 ? matches.slice(0, MAX_FILES_PER_PATTERN) : [pattern];
    const files: CodeFile[] = [];
    const skipped: string[] = [];
    for (const path of paths) {
      signal?.throwIfAborted();
      await this.pace();
      const result = this.tree(repo).file(path);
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
    const misread = files.filter(({ warning }) => warning);
    for (const { path, warning } of misread.slice(0, 3)) messages.push(`In ${repo.name}, ${path} ${warning}.`);
    if (misread.length > 3)
      messages.push(`${plural(misread.length, "file")} of ${pattern} in ${repo.name} are not UTF-8.`);
    if (matches.length > MAX_FILES_PER_PATTERN) {
      const read = `only the first ${MAX_FILES_PER_PATTERN} were read`;
      messages.push(`The source ${pattern} matches ${matches.length} files in ${repo.name}; ${read}. Narrow it.`);
    }
    return { files, notes: messages.map((message) => ({ message, repo: repo.name })) };
  }
}

/** The repositories that hold an area's code. */
export function reposOf({ sources, docsRepo }: Manifest): Repo[] {
  return sources.length > 0 ? [...new Set(sources.map(({ repo }) => repo))] : [docsRepo];
}
