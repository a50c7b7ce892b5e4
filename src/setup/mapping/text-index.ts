import { readSource } from "../../code/tree.js";
import { cached, sum } from "../../common/collections.js";
import type { Pace } from "../../common/pace.js";
import type { Lexicon, Token } from "../../common/terms.js";
import { squash } from "../../common/text.js";
import { stemOf } from "../../evidence/topic.js";
import type { Repo } from "../../workspace/workspace.js";
import type { Role } from "./roles.js";
import type { Subject } from "./subject.js";

const MAX_INDEXED_CHARS = 1_000_000;

interface IndexedFile {
  repo: Repo;
  path: string;
  role: Role;
  /** In tokens. */
  length: number;
  /** The words of its own name, and of its folder's. */
  nameWords: string[];
  folderWords: string[];
  /** Its own name, squashed, and its folder's if that is one word. */
  ids: string[];
}

export interface Hit {
  file: IndexedFile;
  /** How much of the page's vocabulary the file shares. */
  likeness: number;
  /** How much of the page's title the file is named for, from 0 to 1. */
  naming: number;
  /** How much the page dwells on what the file is named for, from 0 to 1. */
  echo: number;
  /** The same, where the file is named for one of the page's compound names. */
  namesake: number;
  /** The weight of the page's compound names that the file has anywhere. */
  shared: number;
}

/** Pairs of a file's position and how often it has a term. */
type Postings = number[];

/** Which files have which of the pages' words and names. Reading a repository costs a small part of parsing it. */
export class TextIndex {
  readonly files: IndexedFile[] = [];
  private readonly words = new Map<string, Postings>();
  private readonly names = new Map<string, Postings>();
  private readonly namedFor = new Map<string, number>();

  constructor(
    subjects: Subject[],
    private readonly lexicon: Lexicon,
  ) {
    for (const { words, names } of subjects) {
      for (const word of words.keys()) cached(this.words, word, () => []);
      for (const id of names.keys()) cached(this.names, id, () => []);
    }
  }

  async add(repo: Repo, roles: ReadonlyMap<string, Role>, pace: Pace): Promise<void> {
    for (const [path, role] of roles) {
      await pace();
      const read = readSource(repo, path);
      if ("skipped" in read || read.text.length > MAX_INDEXED_CHARS) continue;
      const tokens = this.lexicon.tokens(read.text);
      this.post(tokens);
      const nameWords = this.lexicon.words(stemOf(path));
      const [name = "", folder = ""] = path.split("/").reverse();
      const folderWords = this.lexicon.words(folder);
      const ids = [name.replace(/\..*/, ""), ...(folderWords.length === 1 ? [folder] : [])].map(squash);
      for (const word of role === "product" ? new Set([...nameWords, ...folderWords]) : [])
        this.namedFor.set(word, (this.namedFor.get(word) ?? 0) + 1);
      this.files.push({ repo, path, role, length: tokens.length, nameWords, folderWords, ids });
    }
  }

  /** From 1, for a name that one file has, down to 0 for one that all have. */
  rarityOf(id: string): number {
    return this.rarity((this.names.get(id)?.length ?? 0) / 2);
  }

  hasWord(word: string): boolean {
    return Boolean(this.words.get(word)?.length);
  }

  /** Okapi BM25, with the page as the query (k = 2, b = 0.5). */
  search(subject: Subject): Hit[] {
    const { files } = this;
    const likeness = new Float64Array(files.length);
    const shared = new Float64Array(files.length);
    const average = sum(files, ({ length }) => length) / files.length;
    const damping = Float64Array.from(files, ({ length }) => 1 + length / average);
    const score = (into: Float64Array, postings: Postings = [], weight: number): void => {
      const worth = weight * this.rarity(postings.length / 2);
      for (let at = 0; at < postings.length; at += 2) {
        const file = postings[at] as number;
        const times = postings[at + 1] as number;
        into[file] = (into[file] as number) + (worth * times) / (times + (damping[file] as number));
      }
    };
    for (const [word, weight] of subject.words) score(likeness, this.words.get(word), weight ** 2);
    for (const [id, { weight, isCompound }] of subject.names) if (isCompound) score(shared, this.names.get(id), weight);
    return files.flatMap((file, at) => {
      const names = shared[at] as number;
      const both = (likeness[at] as number) + 0.4 * names;
      return both > 0
        ? {
            file,
            likeness: both,
            naming: this.naming(file, subject),
            echo: echo(file, subject),
            namesake: namesake(file, subject),
            shared: names,
          }
        : [];
    });
  }

  private naming({ nameWords, folderWords }: IndexedFile, { titleWords }: Subject): number {
    const worth = (word: string): number => (titleWords.has(word) ? this.rarity(this.namedFor.get(word) ?? 1) : 0);
    const share = (words: string[]): number => sum(words, worth) / Math.max(1, words.length);
    return Math.max(share(nameWords), 0.7 * share(folderWords));
  }

  private rarity(files: number): number {
    const all = this.files.length + 1;
    return Math.log(all / Math.max(1, files)) / Math.log(all);
  }

  private post(tokens: Token[]): void {
    const counts = new Map<Token, number>();
    for (const token of tokens) counts.set(token, (counts.get(token) ?? 0) + 1);
    const position = this.files.length;
    const note = (postings: Postings | undefined, times: number): void => {
      if (postings?.at(-2) === position) postings.push((postings.pop() as number) + times);
      else postings?.push(position, times);
    };
    for (const [{ name, words }, times] of counts) {
      note(this.names.get(name), times);
      for (const word of words) note(this.words.get(word), times);
    }
  }
}

function echo({ nameWords, folderWords }: IndexedFile, { words, names }: Subject): number {
  // A folder such as `ratelimit` is named for `rate_limit`.
  const dwelling = (own: string[]): number =>
    sum(own, (word) => Math.max(words.get(word) ?? 0, names.get(word)?.weight ?? 0)) / Math.max(1, own.length);
  return Math.max(dwelling(nameWords), 0.5 * dwelling(folderWords));
}

function namesake({ ids }: IndexedFile, { names }: Subject): number {
  return Math.max(...ids.map((id) => names.get(id)).map((name) => (name?.isCompound ? name.care : 0)));
}
