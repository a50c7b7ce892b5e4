import { execFileSync } from "node:child_process";
import { AuditError, messageOf } from "../common/errors.js";
import { gitEnvironment } from "../repos/git.js";
import { decodeText, MAX_FILE_BYTES, type ReadResult } from "../repos/text.js";

const MAX_KEPT_BYTES = 150_000_000;
const MAX_BATCH_BYTES = 30_000_000;

/** A repository's files by object id. Readers of text are synchronous, so git is asked for many at a time. */
export class Blobs {
  readonly #texts = new Map<string, ReadResult>();
  #keptBytes = 0;

  constructor(private readonly root: string) {}

  has(id: string): boolean {
    return this.#texts.has(id);
  }

  /** Also loads as many of `ahead` as fit. */
  read(id: string, ahead: () => string[] = () => []): ReadResult {
    if (!this.has(id)) this.#load([id, ...ahead()]);
    return this.#texts.get(id) as ReadResult;
  }

  #load(ids: string[]): void {
    if (this.#keptBytes > MAX_KEPT_BYTES) {
      this.#texts.clear();
      this.#keptBytes = 0;
    }
    const wanted: { id: string; size: number }[] = [];
    let bytes = 0;
    for (const line of this.#ask("--batch-check", ids).toString().trim().split("\n")) {
      const [id = "", type, digits] = line.split(" ");
      const size = Number(digits);
      if (type !== "blob") this.#texts.set(id, { ok: false, problem: "missing", why: "is not in this clone" });
      else if (size > MAX_FILE_BYTES)
        this.#texts.set(id, { ok: false, problem: "too-large", why: "is too large to read" });
      else if (bytes < MAX_BATCH_BYTES) {
        wanted.push({ id, size });
        bytes += size;
      }
    }
    const output = this.#ask(
      "--batch",
      wanted.map(({ id }) => id),
    );
    let end = -1;
    for (const { id, size } of wanted) {
      const start = output.indexOf("\n", end + 1) + 1;
      end = start + size;
      const text = decodeText(output.subarray(start, end));
      this.#texts.set(id, text === undefined ? { ok: false, problem: "binary", why: "is binary" } : { ok: true, text });
    }
    this.#keptBytes += bytes;
  }

  #ask(mode: string, ids: string[]): Buffer {
    try {
      return execFileSync("git", ["cat-file", mode, "--buffer"], {
        ...{ cwd: this.root, env: gitEnvironment(), stdio: "pipe", windowsHide: true },
        input: ids.map((id) => `${id}\n`).join(""),
        maxBuffer: 2 * MAX_BATCH_BYTES,
      });
    } catch (error) {
      throw new AuditError(`git cannot read the files of ${this.root} (${messageOf(error)}). Run "git fsck" there.`);
    }
  }
}
