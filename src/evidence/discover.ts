import { cached } from "../common/collections.js";
import { digest } from "../common/hash.js";
import type { Pace } from "../common/pace.js";
import { lazy, shared } from "../common/sharing.js";
import type { Lexicon } from "../common/terms.js";
import { isForeign } from "../docs/pages.js";
import type { DiskCache } from "../workspace/cache.js";
import type { Repo } from "../workspace/workspace.js";
import { readSource, type Sources } from "./sources.js";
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

interface Scan {
  /** Changes when any file gains or loses a name. */
  digest: string;
  isEmpty: boolean;
  definers(): Map<string, Definer[]>;
}

/** Finds the files that define a page's names by a scan of their text, which costs a small part of parsing them. */
export class Discovery {
  private readonly scans = new Map<string, Promise<Scan>>();

  constructor(
    private readonly sources: Sources,
    private readonly cache: DiskCache,
    private readonly lexicon: Lexicon,
    private readonly pace: Pace,
  ) {}

  /** The few files, beside `mapped`, that define most of the weighted `names`. `subject` is a digest that fixes those. */
  async find(repo: Repo, subject: string, names: () => Map<string, number>, mapped: string[]): Promise<string[]> {
    const scan = await shared(this.scans, repo.name, () => this.scan(repo));
    if (scan.isEmpty) return [];
    return this.cache.remember(["discovery", scan.digest, subject, mapped], async () => {
      const scores = new Map<string, number>();
      for (const [name, weight] of names()) {
        const definers = scan.definers().get(name) ?? [];
        if (definers.length > MAX_DEFINERS) continue;
        for (const { path, strength } of definers) scores.set(path, (scores.get(path) ?? 0) + weight * strength);
      }
      for (const path of mapped) scores.delete(path);
      return [...scores]
        .filter(([, score]) => score >= MIN_SCORE)
        .sort(([pathA, a], [pathB, b]) => b - a || (pathA < pathB ? -1 : 1))
        .slice(0, MAX_FILES)
        .map(([path]) => path);
    });
  }

  private async scan(repo: Repo): Promise<Scan> {
    const defined: [path: string, names: string[]][] = [];
    for (const path of this.sources.list(repo)) {
      if (!CODE.test(path) || NOT_PRODUCT.test(path) || isForeign(path)) continue;
      await this.pace();
      const read = readSource(repo, path);
      if ("skipped" in read || read.text.length > MAX_SCANNED_CHARS) continue;
      const names = Array.from(read.text.matchAll(DEFINITION), (match) => match[1] ?? match[2] ?? match[3] ?? "");
      defined.push([path, [...new Set(names)].sort()]);
    }
    return {
      digest: digest(JSON.stringify(defined), 32),
      isEmpty: defined.length === 0,
      definers: lazy(() => this.index(defined)),
    };
  }

  private index(defined: [string, string[]][]): Map<string, Definer[]> {
    const definers = new Map<string, Definer[]>();
    for (const [path, names] of defined) {
      const strengths = new Map<string, number>();
      const add = (spelling: string, strength: number): void => {
        const { name, isCompound } = this.lexicon.token(spelling);
        strengths.set(name, isCompound ? strength : strength * PLAIN_WORD);
      };
      for (const name of names) add(name, 1);
      add(stemOf(path), FILE_NAME);
      for (const [name, strength] of strengths) cached(definers, name, () => []).push({ path, strength });
    }
    return definers;
  }
}
