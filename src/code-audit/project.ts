import path from "node:path";
import type { Node } from "web-tree-sitter";
import { type History, readHistory } from "../checks/history.js";
import { type Module, moduleOf } from "../code/facts/module.js";
import { reasonToSkip } from "../code/file-kinds.js";
import { languageOf } from "../code/languages/index.js";
import { parse } from "../code/parser.js";
import { createPace } from "../common/pace.js";
import { lazy } from "../common/sharing.js";
import { isPagePath } from "../docs/pages.js";
import { Tree } from "../docs/tree.js";
import { CannotCheck } from "../findings/rule-engine.js";
import { listFiles } from "../repos/files.js";
import { git, splitNul } from "../repos/git.js";
import { entryAt } from "../repos/paths.js";
import { readRepoFile } from "../repos/text.js";
import { withoutOwnFiles } from "../workspace/own-files.js";
import type { Workspace } from "../workspace/workspace.js";
import { fanIn, importGraph } from "./dependencies.js";
import { isOwnSource } from "./file-roles.js";
import { packagesOf } from "./stacks.js";

/** Longer files are data, and parsing one would starve the heartbeat. */
const MAX_SOURCE_LENGTH = 1_000_000;
const WORD = /[A-Za-z_]\w{2,}/g;

export interface Parsed {
  path: string;
  module: Module;
  /** Valid until the next file is asked for. */
  root: Node;
}

/** One repository as the rules see it. */
export class Project {
  /** The product's source files, once `load` has run. */
  readonly modules = new Map<string, Module>();
  /** By file, why it could not be read. */
  readonly unread = new Map<string, string>();
  readonly history = lazy(() => readHistory({ name: "the repository", root: this.root }, this.signal));
  readonly packages = lazy(() => packagesOf(this.#tree));
  /** These two need `load` to have run. */
  readonly imports = lazy(() => importGraph(this));
  readonly fanIn = lazy(() => fanIn(this));
  readonly #pace = createPace();
  readonly #tree: Tree;

  private constructor(
    readonly root: string,
    /** Sorted: what git tracks or would add. */
    readonly files: readonly string[],
    /** Undefined where there is no git. */
    readonly tracked: readonly string[] | undefined,
    readonly signal?: AbortSignal,
  ) {
    this.#tree = new Tree(root, files);
  }

  /** The files of a `workspace` inside it are left out: its ledger repeats the names that the rules look for. */
  static async open(root: string, signal?: AbortSignal, workspace?: Workspace): Promise<Project> {
    const foreign = (files: string[]): string[] => (workspace ? withoutOwnFiles(workspace, root, files) : files);
    const list = async (...flags: string[]): Promise<string[]> => {
      const files = splitNul(await git(root, ["ls-files", "-z", ...flags], { signal }).catch(() => ""));
      const isFile = (file: string): boolean => entryAt(path.join(root, file))?.isFile() ?? false;
      return foreign([...new Set(files)])
        .filter(isFile)
        .sort();
    };
    const [tracked, added] = await Promise.all([list(), list("--others", "--exclude-standard")]);
    signal?.throwIfAborted();
    if (tracked.length === 0) return new Project(root, foreign(listFiles(root)), undefined, signal);
    return new Project(root, [...tracked, ...added].sort(), tracked, signal);
  }

  /** Parses each source file once. */
  async *load(): AsyncIterable<Parsed> {
    for (const file of this.files.filter(isOwnSource)) {
      await this.pause();
      const [read, language] = [readRepoFile(this.root, file), languageOf(file)];
      if (!read.ok) this.unread.set(file, read.why);
      if (!read.ok || !language || reasonToSkip(file, read.text)) continue;
      const tree = read.text.length <= MAX_SOURCE_LENGTH ? await parse(language, read.text) : undefined;
      if (!tree) {
        this.unread.set(file, "is too large to parse");
        continue;
      }
      try {
        const module = moduleOf(file, read.text, language, tree.rootNode);
        this.modules.set(file, module);
        yield { path: file, module, root: tree.rootNode };
      } finally {
        tree.delete();
      }
    }
  }

  /** How often each name stands in any file but the docs, the comments of the product aside. */
  readonly words = lazy(async () => {
    const counts = new Map<string, number>();
    for (const file of this.readable()) {
      await this.pause();
      const text = this.modules.get(file)?.code.join("\n") ?? (isPagePath(file) ? "" : this.text(file));
      if (text.length > MAX_SOURCE_LENGTH && !languageOf(file)) continue;
      for (const word of text.match(WORD) ?? []) counts.set(word, (counts.get(word) ?? 0) + 1);
    }
    return counts;
  });

  /** Of what git does not track, only source: the rest may be a private note, or a saved report of ours. */
  readable(): string[] {
    const tracked = new Set(this.tracked ?? this.files);
    return this.files.filter((file) => tracked.has(file) || languageOf(file));
  }

  has(file: string): boolean {
    return this.#tree.has(file);
  }

  /** Not redacted. Empty for what is no text. */
  text(file: string): string {
    const read = readRepoFile(this.root, file);
    return read.ok ? read.text : "";
  }

  /** For rules about what is committed. */
  committed(): readonly string[] {
    if (!this.tracked) throw new CannotCheck("git tracks no file here");
    return this.tracked;
  }

  /** For rules about age and change. */
  async fullHistory(): Promise<History> {
    const history = await this.history();
    if (history.problem) throw new CannotCheck(history.problem);
    return history;
  }

  /** Lets other work run, and throws once the audit is cancelled. Long loops await it. */
  async pause(): Promise<void> {
    this.signal?.throwIfAborted();
    await this.#pace();
  }
}
