import fs from "node:fs";
import { join } from "node:path";
import type { Decoded } from "../repos/encoding.js";
import { entryAt, normalizePath } from "../repos/paths.js";
import { readRepoFile } from "../repos/text.js";
import type { DiskCache } from "../workspace/cache.js";
import { CodeFile } from "./code-file.js";
import { isSecretFile, reasonToSkip } from "./file-kinds.js";

/** Beyond this much text, a tree reads a file again each time. */
const MAX_KEPT_BYTES = 60_000_000;

export const SECRET = "may hold secrets, so it is never read";

/** `skipped` completes a sentence that starts with the file's name. */
export type Skipped = { skipped: string };
export type Reader = (path: string) => Decoded | Skipped;

/** The files of one repository at one revision. It refuses secret, generated and minified ones. */
export class Tree {
  readonly #files = new Map<string, CodeFile | Skipped>();
  #keptBytes = 0;

  constructor(
    readonly name: string,
    private readonly read: Reader,
    private readonly cache?: DiskCache,
  ) {}

  static onDisk(repo: { name: string; root: string }, cache?: DiskCache): Tree {
    return new Tree(repo.name, (path) => readSource(repo, path), cache);
  }

  file(path: string): CodeFile | Skipped {
    const known = this.#files.get(path);
    if (known) return known;
    const file = this.#open(path);
    this.#keptBytes += "skipped" in file ? 0 : file.size;
    if (this.#keptBytes <= MAX_KEPT_BYTES) this.#files.set(path, file);
    return file;
  }

  #open(path: string): CodeFile | Skipped {
    const read = isSecretFile(path) ? { skipped: SECRET } : this.read(path);
    if ("skipped" in read) return read;
    const skipped = reasonToSkip(path, read.text);
    return skipped === undefined ? new CodeFile(this.name, path, read.text, this.cache, read.warning) : { skipped };
  }
}

export function readSource(repo: { root: string }, path: string): ReturnType<Reader> {
  if (isSecret(repo, path)) return { skipped: SECRET };
  const read = readRepoFile(repo.root, path);
  return read.ok ? read : { skipped: read.why };
}

/** A link with a harmless name may still lead to a secret. */
export function isSecret({ root }: { root: string }, path: string): boolean {
  if (isSecretFile(path)) return true;
  const file = join(root, path);
  try {
    return entryAt(file)?.isSymbolicLink() === true && isSecretFile(normalizePath(fs.realpathSync(file)));
  } catch {
    // Reading it will say what is wrong.
    return false;
  }
}
