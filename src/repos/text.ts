import fs from "node:fs";
import { codeOf, messageOf, UsageError } from "../common/errors.js";
import { type Decoded, decodeBytes } from "./encoding.js";
import { resolveInside } from "./paths.js";

export const MAX_FILE_BYTES = 5_000_000;

const LFS_POINTER = /^version https:\/\/git-lfs\.github\.com\/spec\/v1\noid sha256:/;
const BROKEN_LINK = "is a symlink to a file that does not exist";
const CAUSES: Record<string, string> = {
  EACCES: "cannot be read; check its permissions",
  EPERM: "cannot be read; check its permissions",
  ELOOP: "is a symlink in a loop; point it at a file, or delete it",
  ENAMETOOLONG: "has a name that is too long for this file system",
  EBUSY: "is locked by another program",
  EMFILE: "cannot be opened, since too many files are open; raise ulimit -n",
};

export type ReadProblem = "missing" | "outside" | "not-a-file" | "unreadable" | "too-large" | "binary";

/** `why` completes a sentence that starts with the file's name. */
export type ReadResult = ({ ok: true } & Decoded) | { ok: false; problem: ReadProblem; why: string };

/** Text with `\n` line ends and no BOM. Undefined for binary data. */
export function decodeText(bytes: Buffer): string | undefined {
  const result = decode(bytes);
  return result.ok ? result.text : undefined;
}

/** The one reader: every text file comes in through here. */
export function readTextFile(file: string, maxBytes = MAX_FILE_BYTES): ReadResult {
  try {
    const stats = fs.statSync(file, { throwIfNoEntry: false });
    if (!stats) {
      const isLink = fs.lstatSync(file, { throwIfNoEntry: false }) !== undefined;
      return failure("missing", isLink ? BROKEN_LINK : "does not exist");
    }
    if (!stats.isFile())
      return failure("not-a-file", stats.isDirectory() ? "is a folder, not a file" : "is not a file");
    if (stats.size > maxBytes) return failure("too-large", `is too large to read (the limit is ${maxBytes / 1e6} MB)`);
    return decode(fs.readFileSync(file));
  } catch (error) {
    const code = codeOf(error) ?? messageOf(error);
    if (code === "ENOTDIR" || code === "ENOENT") return failure("missing", "does not exist");
    return failure("unreadable", CAUSES[code] ?? `cannot be read (${code})`);
  }
}

/** Reads a path that a manifest, a page or an answer named. It never leaves `root`, not even by a symlink. */
export function readRepoFile(root: string, relativePath: string): ReadResult {
  const file = resolveInside(root, relativePath);
  return file === undefined ? failure("outside", "leads outside its repository") : readTextFile(file);
}

/** Reads a file of the user's that may be absent, but must be readable when it is there. */
export function readOptionalText(file: string, maxBytes = MAX_FILE_BYTES): string | undefined {
  return required(file, readTextFile(file, maxBytes))?.text;
}

/** The same for a file of settings, which also must not be passed over as absent when it is a broken link. */
export function readSettingsFile(file: string): Decoded | undefined {
  const result = readTextFile(file);
  if (!result.ok && result.why === BROKEN_LINK) throw new UsageError(`${file} ${BROKEN_LINK}. Mend it, or delete it.`);
  return required(file, result);
}

function required(file: string, result: ReadResult): Decoded | undefined {
  if (result.ok) return result;
  if (result.problem === "missing") return undefined;
  throw new UsageError(`${file} ${result.why}.`);
}

function failure(problem: ReadProblem, why: string): ReadResult {
  return { ok: false, problem, why };
}

function decode(bytes: Buffer): ReadResult {
  const { text, warning } = decodeBytes(bytes);
  const nul = text.slice(0, 8000).indexOf("\0");
  if (nul >= 0) {
    const line = text.slice(0, nul).split("\n").length;
    return failure("binary", `is not a text file${nul < 16 ? "" : ` (line ${line} holds a NUL byte)`}`);
  }
  if (LFS_POINTER.test(text))
    return failure("unreadable", 'is a Git LFS pointer; run "git lfs pull" to get its content');
  return { ok: true, text: text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text, ...(warning && { warning }) };
}
