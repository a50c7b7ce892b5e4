import type { Member } from "../../code/sets/index.js";
import { stemOf } from "../families.js";
import type { Match } from "../match.js";
import type { SourceFile, SourceIndex } from "../source-index.js";
import type { Facts } from "./rule.js";

/** Whether a generator puts a member on the site: from the program's help, a signature or a doc comment. */
export function isPrinted(
  member: Member,
  owner: string,
  { set, file }: Match,
  { mentioned, input, code }: Facts,
): boolean {
  if (member.kind === "flag") return mentioned.hasHelp;
  if (!set.isDeclared) return false;
  const modules = [stemOf({ path: file.path.replace(/\/__init__\.\w+$/, "") }), member.module ?? ""];
  const own = mentioned.printedOf(owner);
  // A package may pass on all that its modules have.
  const packages = file.path
    .split("/")
    .slice(-2, -1)
    .filter((folder) => mentioned.printedOf(folder).length > 0 && passesAllOn(file, code));
  const extents = [...own, ...[...modules, ...packages].flatMap((name) => mentioned.printedOf(name))];
  if (extents.length === 0) return false;
  const hasAll = extents.includes("all") || asksForMembersOnce(input);
  const hasCommented = hasAll || extents.includes("commented");
  if (member.kind === "option") return own.length > 0 || hasCommented;
  // What a package only passes on has its comment elsewhere.
  const isCommented = member.traits?.includes("commented") === true || member.module !== undefined;
  return isCommented ? hasCommented : hasAll && member.kind !== "field";
}

function passesAllOn(file: SourceFile, { files }: SourceIndex): boolean {
  const entry = file.path.replace(/[^/]*$/, "__init__.py");
  return files.some(({ path, text }) => path === entry && text.includes(`.${stemOf(file)} import *`));
}

function asksForMembersOnce({ trees }: Facts["input"]): boolean {
  return trees.some(({ paths, read }) =>
    paths.some((path) => /(^|\/)conf\.py$/.test(path) && read(path)?.includes("autodoc_default_")),
  );
}
