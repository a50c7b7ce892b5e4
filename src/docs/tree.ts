import path from "node:path";
import ignore, { type Ignore } from "ignore";
import { cached, groupBy } from "../common/collections.js";
import { nearest } from "../common/nearest.js";
import { filesUnder } from "../repos/files.js";
import { escapesRoot } from "../repos/paths.js";
import { type ReadResult, readRepoFile } from "../repos/text.js";
import { Clock } from "./clock.js";
import { type DataFormat, parseData } from "./data.js";
import { type FrontMatter, readFrontMatter } from "./front-matter.js";
import { diskAt, isForeign } from "./pages.js";

/** Where the reference of an API, and the like, is put when a site is built. */
const GENERATED_FOLDER =
  /^(.*?\/)?(((api|java|js|k|php|r|rust|scala|type)-?docs?|dokka|doxygen|storybook)(?=\/|$)|api(?=\/.*\.html$))/i;

/** The folder of a path; "" at the root. */
export function folderOf(file: string): string {
  return file.slice(0, Math.max(0, file.lastIndexOf("/")));
}

export function nameOf(file: string): string {
  return file.slice(file.lastIndexOf("/") + 1);
}

/** Joins to a path from the root: "" is the root, and there is no slash at either end. */
export function join(...parts: string[]): string {
  // Most paths are in order as they are, and this runs for every file and link.
  const plain = parts.filter(Boolean).join("/");
  if (!/(^|\/)\.{0,2}(\/|$)/.test(plain)) return plain;
  return path.posix.join(".", ...parts).replace(/\/$|^\.\/?$/, "");
}

export function isInside(folder: string, file: string): boolean {
  return folder === "" || file === folder || file.startsWith(`${folder}/`);
}

/** A path that is inside `folder`, from there. */
export function within(folder: string, file: string): string {
  return folder === "" ? file : file.slice(folder.length + 1);
}

/** The folders that hold a path, nearest first and the root last. */
export function foldersAbove(file: string): string[] {
  return file === "" ? [] : [folderOf(file), ...foldersAbove(folderOf(file))];
}

/** A repository's listing, with each file read at most once. Names compare exactly, whatever the disk does. */
export class Tree {
  readonly clock = new Clock();
  private readonly listed: Set<string>;
  private readonly byName: Map<string, string[]>;
  private readonly children = new Map<string, string[]>([["", []]]);
  private readonly texts = new Map<string, ReadResult>();
  private readonly frontMatters = new Map<string, FrontMatter>();
  private readonly parsed = new Map<string, unknown>();
  private readonly ignores = new Map<string, Ignore>();

  constructor(
    readonly root: string,
    readonly files: readonly string[],
  ) {
    this.listed = new Set(files.map((file) => file.normalize()));
    this.byName = groupBy(files, (file) => nameOf(file).toLowerCase());
    for (const file of files) this.addChild(file);
  }

  has(file: string): boolean {
    return this.listed.has(file.normalize());
  }

  isFolder(folder: string): boolean {
    return this.children.has(folder);
  }

  exists(file: string): boolean {
    return this.has(file) || this.isFolder(file);
  }

  under(folder: string): string[] {
    return filesUnder(this.files, folder);
  }

  /** The names of a folder's own files and folders. */
  namesIn(folder: string): string[] {
    return this.children.get(folder) ?? [];
  }

  /** The files of that name in any folder and letter case. */
  named(name: string): string[] {
    return this.byName.get(name.toLowerCase()) ?? [];
  }

  /** The project's own files with one of these names. */
  configs(...names: string[]): string[] {
    return names.flatMap((name) => this.named(name)).filter((file) => !isForeign(file));
  }

  read(file: string): ReadResult {
    return cached(this.texts, file, () => readRepoFile(this.root, file));
  }

  /** Empty when the file is not listed or cannot be read. */
  text(file: string): string {
    const read = this.has(file) ? this.read(file) : undefined;
    return read?.ok ? read.text : "";
  }

  frontMatter(file: string): FrontMatter {
    return cached(this.frontMatters, file, () => readFrontMatter(this.text(file)));
  }

  /** The content of a JSON, YAML or TOML file; undefined when it is absent or does not parse. */
  data(file: string): unknown {
    const format: DataFormat = file.endsWith(".json") ? "json" : file.endsWith(".toml") ? "toml" : "yaml";
    return this.has(file)
      ? cached(this.parsed, file, () => parseData(format, this.text(file), { mayRepeatKeys: true }).value)
      : undefined;
  }

  /** Why a path that is not listed may be there all the same once the project is built or fully checked out. */
  whyUnlisted(file: string): string | undefined {
    if (escapesRoot(file)) return "it is outside the repository";
    if (/(^|\/)(node_modules|\.git)(\/|$)/.test(file)) return "git ignores it";
    const generated = GENERATED_FOLDER.exec(file)?.[0];
    if (generated && !this.isFolder(generated)) return "a tool may write its folder";
    for (const folder of foldersAbove(file)) {
      if (this.has(folder) && this.isSymlink(folder)) return "it is behind a symbolic link";
      if (!this.has(join(folder, ".gitignore"))) continue;
      const rules = cached(this.ignores, folder, () =>
        ignore({ ignorecase: false, allowRelativePaths: true }).add(this.text(join(folder, ".gitignore"))),
      );
      if (rules.ignores(within(folder, file)) || rules.ignores(`${within(folder, file)}/`)) return "git ignores it";
    }
    const submodules = [...this.text(".gitmodules").matchAll(/^[ \t]*path *= *(.+)/gm)].map(([, at = ""]) => at.trim());
    const isInSubmodule = submodules.some((at) => !this.isFolder(at) && (isInside(at, file) || isInside(file, at)));
    return isInSubmodule ? "it is in a submodule" : undefined;
  }

  isSymlink(file: string): boolean {
    return diskAt(this.root).isSymlink(file);
  }

  /** The listed path that a missing one most likely means: a slip in its name, or a file that moved. */
  nearest(file: string): string | undefined {
    const namesakes = this.named(nameOf(file));
    const sameButCase = namesakes.find((other) => other.toLowerCase() === file.toLowerCase());
    if (sameButCase) return sameButCase;
    if (namesakes.length === 1 && !/^(readme|_?index)\./i.test(nameOf(file))) return namesakes[0];
    const stem = (name: string): string => name.replace(/(.)\.\w+$/, "$1");
    const siblings = this.namesIn(folderOf(file)).slice(0, 500);
    const match = nearest(stem(nameOf(file)), siblings.map(stem));
    const sibling = siblings.find((name) => stem(name) === match);
    return sibling === undefined ? nearest(file, namesakes.slice(0, 500)) : join(folderOf(file), sibling);
  }

  private addChild(file: string): void {
    const folder = folderOf(file);
    if (!this.children.has(folder)) this.addChild(folder);
    cached(this.children, folder, () => []).push(nameOf(file));
  }
}
