import { cached } from "../common/collections.js";
import { isForeign } from "../docs/pages.js";
import type { Repo } from "../workspace/workspace.js";
import { type Pace, shared } from "./pace.js";
import { readSource, type Sources } from "./sources.js";
import type { Lexicon } from "./terms.js";
import { stemOf } from "./topic.js";

const MAX_FILES = 8;
/** A name that more files define, such as `close`, points at none of them. */
const MAX_DEFINERS = 12;
/** A definition counts for less if its name is a plain word, and for more if the whole file is named for it. */
const PLAIN_WORD = 0.5;
const FILE_NAME = 4;
const MIN_SCORE = 0.1;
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

interface Definer {
  path: string;
  strength: number;
}

/** Finds the files that define a page's names by a scan of their text, which costs a small part of parsing them. */
export class Discovery {
  private readonly definers = new Map<string, Promise<Map<string, Definer[]>>>();

  constructor(
    private readonly sources: Sources,
    private readonly lexicon: Lexicon,
    private readonly pace: Pace,
  ) {}

  /** The few files of `repo` that define most of `names`, which maps each to its weight. */
  async find(repo: Repo, names: ReadonlyMap<string, number>, isMapped: (path: string) => boolean): Promise<string[]> {
    const definers = await shared(this.definers, repo.name, () => this.scan(repo));
    const scores = new Map<string, number>();
    for (const [name, weight] of names) {
      const paths = definers.get(name) ?? [];
      if (paths.length > MAX_DEFINERS) continue;
      for (const { path, strength } of paths) scores.set(path, (scores.get(path) ?? 0) + weight * strength);
    }
    return [...scores]
      .filter(([path, score]) => score >= MIN_SCORE && !isMapped(path))
      .sort(([pathA, a], [pathB, b]) => b - a || (pathA < pathB ? -1 : 1))
      .slice(0, MAX_FILES)
      .map(([path]) => path);
  }

  private async scan(repo: Repo): Promise<Map<string, Definer[]>> {
    const definers = new Map<string, Definer[]>();
    for (const path of this.sources.list(repo)) {
      if (!CODE.test(path) || NOT_PRODUCT.test(path) || isForeign(path)) continue;
      await this.pace();
      const read = readSource(repo, path);
      if ("skipped" in read || read.text.length > MAX_SCANNED_CHARS) continue;
      const names = Array.from(read.text.matchAll(DEFINITION), (match) => match[1] ?? match[2] ?? match[3] ?? "");
      const strengths = new Map(
        names
          .map((name) => this.lexicon.token(name))
          .map(({ name, isCompound }) => [name, isCompound ? 1 : PLAIN_WORD]),
      );
      const stem = this.lexicon.token(stemOf(path));
      strengths.set(stem.name, FILE_NAME * (stem.isCompound ? 1 : PLAIN_WORD));
      for (const [name, strength] of strengths) cached(definers, name, () => []).push({ path, strength });
    }
    return definers;
  }
}
