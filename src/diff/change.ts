import ignore from "ignore";
import { reasonToSkip } from "../code/file-kinds.js";
import { sum } from "../common/collections.js";
import { UsageError } from "../common/errors.js";
import { createPace } from "../common/pace.js";
import { plural } from "../common/text.js";
import { isInside } from "../docs/tree.js";
import type { Citation } from "../findings/finding.js";
import { isVendored } from "../repos/folders.js";
import { redact } from "../repos/redact.js";
import { Blobs } from "./blobs.js";
import { type Hunk, hunksBetween, linesOf, sizeOf } from "./hunks.js";
import { MODE, type Revision, revisionOf, textAt, type Version, versionsAt } from "./revision.js";

export const LIMITS = { files: 1000, lines: 30_000 };

const MAX_QUOTE_LENGTH = 200;

/** A file that a change touches. It has no `before` when it is new, and no `after` when it is deleted. */
export interface Edit {
  path: string;
  before?: string;
  after?: Version;
}

/** A change as data. It names all that is reviewed, so it is the same after the checkout has moved on. */
export interface Change {
  /** The repository's name in the workspace, and the root of its checkout. */
  name: string;
  root: string;
  /** The folder to review, from the root. */
  prefix: string;
  /** The commit that it starts from. A first commit has none. */
  base?: string;
  /** The commit that it ends in, if there is one. */
  head?: string;
  edits: Edit[];
}

export interface ChangedFile {
  path: string;
  status: "added" | "deleted" | "modified" | "renamed";
  /** The same as `path`, unless it was renamed. */
  oldPath: string;
  oldText: string;
  text: string;
  hunks: Hunk[];
  /** Why it is not reviewed, as the end of a sentence that starts with its name. `isGap`: a person should read it. */
  skipped?: { why: string; isGap: boolean };
}

export interface OpenChange {
  before: Revision;
  after: Revision;
  files: ChangedFile[];
}

export async function openChange(change: Change): Promise<OpenChange> {
  const blobs = new Blobs(change.root);
  const old = await versionsAt(change.root, change.base);
  const versions = new Map(old);
  for (const { before } of change.edits) if (before !== undefined) versions.delete(before);
  for (const { path, after } of change.edits) if (after) versions.set(path, after);
  const [before, after] = [revisionOf(change, old, blobs), revisionOf(change, versions, blobs)];
  const sidesOf = (edit: Edit): Version[] => [old.get(edit.before ?? "") ?? [], edit.after ?? []].flat();
  const [first, ...others] = change.edits.flatMap(sidesOf).flatMap((side) => ("id" in side ? side.id : []));
  if (first) blobs.read(first, () => others);

  // From the base, so that a change cannot excuse itself.
  const isMarked = markedAsGenerated(textAt(before, ".gitattributes") ?? "");
  const pace = createPace();
  const files: ChangedFile[] = [];
  let lines = 0;
  for (const edit of change.edits) {
    await pace();
    const { path, before: oldPath = path } = edit;
    const modes = sidesOf(edit).map(({ mode }) => mode);
    const skipped = isInside(change.prefix, path)
      ? reasonToLeaveOut(edit, modes, before, after, isMarked)
      : { why: "is outside the folder under review", isGap: true };
    const [oldText, text] = skipped ? ["", ""] : [edit.before && textAt(before, oldPath), textAt(after, path)];
    const hunks = hunksBetween(linesOf(oldText ?? ""), linesOf(text ?? ""));
    files.push({ path, status: statusOf(edit), oldPath, oldText: oldText ?? "", text: text ?? "", hunks, skipped });
    lines += sum(hunks, sizeOf);
    if (lines > LIMITS.lines) throw tooLarge(`over ${plural(LIMITS.lines, "changed line")}`);
  }
  return { before, after, files };
}

export function tooLarge(size: string): UsageError {
  const limits = `${plural(LIMITS.files, "file")} and ${plural(LIMITS.lines, "line")}`;
  return new UsageError(
    `The change has ${size}, and the limit is ${limits}. Review it by commit (--commit), or name a folder of it.`,
  );
}

/** A line of a changed file, before or after. */
export function citeLine({ after }: OpenChange, path: string, text: string, line: number): Citation {
  const quote = redact(text.split("\n", line)[line - 1] ?? "").trim();
  return { repo: after.name, path, line, quote: quote.slice(0, MAX_QUOTE_LENGTH) };
}

function statusOf({ path, before, after }: Edit): ChangedFile["status"] {
  if (before === undefined) return "added";
  if (!after) return "deleted";
  return before === path ? "modified" : "renamed";
}

function reasonToLeaveOut(
  edit: Edit,
  modes: string[],
  before: Revision,
  after: Revision,
  isMarked: (path: string) => boolean,
): ChangedFile["skipped"] {
  const { path } = edit;
  if (modes.includes(MODE.submodule)) return { why: "is a submodule", isGap: true };
  if (modes.at(-1) === MODE.symlink) return { why: "is a symbolic link", isGap: true };
  if (isVendored(path)) return { why: "is another project's code", isGap: false };
  if (isMarked(path)) return { why: "is marked as generated or vendored in .gitattributes", isGap: false };
  const read = (edit.after ? after : before).read(path);
  const old = edit.before === undefined ? undefined : textAt(before, edit.before);
  const wasCode = old !== undefined && !reasonToSkip(edit.before ?? path, old);
  if (!read.ok) return { why: read.why, isGap: read.problem !== "binary" || wasCode };
  const why = reasonToSkip(path, read.text);
  // A comment that calls a file generated would be an easy way past the review.
  if (why === undefined || (wasCode && why === "is generated")) return undefined;
  return { why: /lock|go\.sum$|shrinkwrap/.test(path) ? "is a lock file" : why, isGap: wasCode };
}

function markedAsGenerated(attributes: string): (path: string) => boolean {
  const marks = attributes.matchAll(/^([^\s#]\S*)[ \t].*?(-?)linguist-(?:generated|vendored)(=false)?/gm);
  const patterns = [...marks].map(([, pattern, minus, isOff]) => (minus || isOff ? `!${pattern}` : `${pattern}`));
  const rules = ignore({ ignorecase: false, allowRelativePaths: true }).add(patterns);
  return (path) => rules.ignores(path);
}
