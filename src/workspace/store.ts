import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import type { z } from "zod";
import { AuditError, codeOf, messageOf, UsageError } from "../common/errors.js";
import { readOptionalText } from "../repos/text.js";

const MAX_STORED_BYTES = 400_000_000;
const RESTORE = "Restore it from git or a backup, or move it away to start afresh.";
const WRITE_REMEDIES: Record<string, string> = {
  ENOSPC: "Free some disk space",
  EDQUOT: "Free some disk space",
  EROFS: "Its file system is read-only: mount it for writing",
  ENOTDIR: "A file stands where one of its folders belongs: move that away",
  EEXIST: "A file stands where one of its folders belongs: move that away",
  EISDIR: "A folder stands in its place: move that away",
  ELOOP: "Its path has a symlink in a loop: mend that",
  ENAMETOOLONG: "Shorten its path",
};

/** The version that every stored file carries. Raising it takes a migration in `readStored`. */
export const FORMAT_VERSION = 1;

/** Replaces `file` in one step, so that a crash or a full disk leaves the old content whole. */
export function writeAtomic(file: string, text: string, { durable = true } = {}): void {
  const draft = `${file}.${randomUUID().slice(0, 8)}.tmp`;
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(draft, text, { flush: durable });
    fs.renameSync(draft, file);
  } catch (error) {
    if (fs.existsSync(draft)) fs.rmSync(draft);
    throw cannotWrite(file, error);
  }
}

export function cannotWrite(file: string, error: unknown): AuditError {
  const remedy = WRITE_REMEDIES[codeOf(error) ?? ""] ?? "Check the folder and its permissions";
  return new AuditError(`Cannot write ${file} (${codeOf(error) ?? messageOf(error)}). ${remedy}, then run again.`);
}

/** Writes readable JSON that leads with its format version. */
export function writeStored(file: string, value: object, options?: { durable: boolean }): void {
  writeAtomic(file, `${JSON.stringify({ version: FORMAT_VERSION, ...value }, null, 2)}\n`, options);
}

/** Undefined when the file does not exist. A damaged file, or one from a newer release, is refused and left alone. */
export function readStored<Schema extends z.ZodType>(
  file: string,
  schema: Schema,
  remedy = RESTORE,
): z.output<Schema> | undefined {
  const text = readOptionalText(file, MAX_STORED_BYTES);
  if (text === undefined) return undefined;
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new UsageError(`${file} is damaged: ${messageOf(error)}. ${remedy}`);
  }
  const version = typeof value === "object" && value !== null && "version" in value ? value.version : undefined;
  if (typeof version === "number" && version > FORMAT_VERSION) {
    throw new UsageError(
      `${file} was written by a newer docs-audit (format ${version}; this release reads ${FORMAT_VERSION}). Upgrade docs-audit.`,
    );
  }
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  throw new UsageError(
    `${file} is damaged at ${issue?.path.join(".") || "its top level"}: ${issue?.message}. ${remedy}`,
  );
}
