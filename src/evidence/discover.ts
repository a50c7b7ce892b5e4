import { cached } from "../common/collections.js";
import { squash } from "../common/text.js";
import { isForeign } from "../docs/pages.js";
import type { Repo } from "../workspace/workspace.js";
import { type Pace, shared } from "./pace.js";
import { readSource, type Sources } from "./sources.js";

const MAX_FILES = 8;
/** A name that more files define, such as `close`, points at none of them. */
const MAX_DEFINERS = 12;
const MAX_SCANNED_CHARS = 1_000_000;

const CODE = /\.(?:[cm]?[jt]sx?|pyi?|rs|go|java|kt|scala|swift|cs|rb|php|c|cc|cpp|cxx|h|hh|hpp|proto)$/;
const NOT_PRODUCT =
  /(?:^|\/)(?:_*tests?_*|specs?|examples?|samples?|bench(?:es|marks?)?|docs?|scripts|dist|\.[^/]+)\/|(?:^|\/)test_[^/]*$|[._-](?:tests?|spec|min)\.\w+$|Tests?\.\w+$/;
const DEFINITION = new RegExp(
  [
    // After a keyword; a Go method has its receiver in between.
    String.raw`\b(?:def|fn|func|function|class|struct|enum|trait|interface|type|module|record|message) (?:\([^()\n]{1,80}\) |self\.)?(\w{3,80})`,
    // A method or function that no keyword announces.
    String.raw`^[ \t]{0,8}(?:(?:public|static|async|abstract|export|const) [\w<>\[\],.? ]{0,80}?)?(\w{3,80})(?:\([^()\n]{0,200}\)(?:: [^\n]{1,100}| ?\{)| = (?:async )?(?:function\b|\())`,
    // The key of a struct tag.
    String.raw`\b(?:json|yaml|toml|mapstructure):"([\w-]{3,80})`,
  ].join("|"),
  "gm",
);

/** Finds the files that define a page's names by a scan of their text, which costs a small part of parsing them. */
export class Discovery {
  private readonly definers = new Map<string, Promise<Map<string, string[]>>>();

  constructor(
    private readonly sources: Sources,
    private readonly pace: Pace,
  ) {}

  /** The few files of `repo` that define most of `names`, which maps each to its weight. */
  async find(repo: Repo, names: ReadonlyMap<string, number>, isMapped: (path: string) => boolean): Promise<string[]> {
    const definers = await shared(this.definers, repo.name, () => this.scan(repo));
    const scores = new Map<string, number>();
    for (const [name, weight] of names) {
      const paths = definers.get(name) ?? [];
      if (paths.length > MAX_DEFINERS) continue;
      for (const path of paths) scores.set(path, (scores.get(path) ?? 0) + weight / Math.sqrt(paths.length));
    }
    return [...scores]
      .filter(([path, score]) => score >= 0.1 && !isMapped(path))
      .sort(([pathA, a], [pathB, b]) => b - a || (pathA < pathB ? -1 : 1))
      .slice(0, MAX_FILES)
      .map(([path]) => path);
  }

  private async scan(repo: Repo): Promise<Map<string, string[]>> {
    const definers = new Map<string, string[]>();
    for (const path of this.sources.list(repo)) {
      if (!CODE.test(path) || NOT_PRODUCT.test(path) || isForeign(path)) continue;
      await this.pace();
      const read = readSource(repo, path);
      if ("skipped" in read || read.text.length > MAX_SCANNED_CHARS) continue;
      const names = Array.from(read.text.matchAll(DEFINITION), (match) => match[1] ?? match[2] ?? match[3] ?? "");
      for (const name of new Set(names.map(squash))) cached(definers, name, () => []).push(path);
    }
    return definers;
  }
}
