import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import { codeOf, UsageError } from "../common/errors.js";
import { resolveInside } from "./paths.js";

export const MAX_FILE_BYTES = 5_000_000;

const PROBLEMS = {
  missing: "does not exist",
  outside: "leads outside its repository",
  "not-a-file": "is not a file",
  unreadable: "cannot be read; check its permissions",
  "too-large": "is too large to read",
  binary: "is not a text file",
} as const;

export type ReadProblem = keyof typeof PROBLEMS;

/** `why` completes a sentence that starts with the file's name. */
export type ReadResult = { ok: true; text: string } | { ok: false; problem: ReadProblem; why: string };

/** Text with `\n` line ends and no BOM, from UTF-8, UTF-16 or Windows-1252. Undefined for binary data. */
export function decodeText(bytes: Buffer): string | undefined {
  const utf16 = utf16Order(bytes);
  const text = utf16 ? new TextDecoder(utf16).decode(bytes) : decodeBytes(bytes);
  if (text.slice(0, 8000).includes("\0")) return undefined;
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

/** The one reader: every text file comes in through here. */
export function readTextFile(file: string, maxBytes = MAX_FILE_BYTES): ReadResult {
  try {
    const stats = fs.statSync(file, { throwIfNoEntry: false });
    if (!stats) return failure("missing");
    if (!stats.isFile()) return failure("not-a-file");
    if (stats.size > maxBytes) return failure("too-large", ` (the limit is ${maxBytes / 1e6} MB)`);
    const text = decodeText(fs.readFileSync(file));
    return text === undefined ? failure("binary") : { ok: true, text };
  } catch (error) {
    return failure(codeOf(error) === "ENOTDIR" ? "missing" : "unreadable");
  }
}

/** Reads a path that a manifest, a page or an answer named. It never leaves `root`, not even by a symlink. */
export function readRepoFile(root: string, relativePath: string): ReadResult {
  const file = resolveInside(root, relativePath);
  return file === undefined ? failure("outside") : readTextFile(file);
}

/** Reads a file of the user's that may be absent, but must be readable when it is there. */
export function readOptionalText(file: string, maxBytes = MAX_FILE_BYTES): string | undefined {
  const result = readTextFile(file, maxBytes);
  if (result.ok) return result.text;
  if (result.problem === "missing") return undefined;
  throw new UsageError(`${file} ${result.why}.`);
}

function failure(problem: ReadProblem, detail = ""): ReadResult {
  return { ok: false, problem, why: PROBLEMS[problem] + detail };
}

function decodeBytes(bytes: Buffer): string {
  const body = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? bytes.subarray(3) : bytes;
  if (isUtf8(body)) return body.toString();
  // Without `stream`, Node 20 takes a Latin-1 shortcut that loses curly quotes and the euro sign.
  return new TextDecoder("windows-1252").decode(body, { stream: true });
}

function utf16Order(bytes: Buffer): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  if (bytes.length < 4 || bytes.length % 2 || (bytes[0] && bytes[1])) return undefined;
  // With no BOM, mostly Latin text shows as a zero in every other byte.
  const head = [...bytes.subarray(0, 512)];
  const zerosAt = (parity: number): number => head.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.min(even, odd) > 0 || Math.max(even, odd) < head.length * 0.35) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}
