import { type Codebase, isOnShelf } from "../code/codebase.js";
import { createPace } from "../common/pace.js";
import { squash } from "../common/text.js";
import { countLineEnds } from "../docs/lines.js";
import { isPagePath } from "../docs/pages.js";
import type { Finding } from "../findings/finding.js";
import { redact } from "../repos/redact.js";
import { changesBehaviour } from "./behaviour.js";
import { applyEdits, changedLines, type Edit, Objection, patchOf, placeEdit } from "./edits.js";
import { checkMarkup } from "./markup.js";
import { faultsOf, unmentioned } from "./reaudit.js";
import { isAboutCode, lacksNames, type Mend } from "./task.js";

/** Deleting the text that a finding is about would close it too. */
const MOST_LINES_LOST = { adding: 2, correcting: 60 };
/** A flag, or a word with an underscore or a hump. */
const IDENTIFIER = /(?<![\w-])--[a-z][\w-]+|\b[A-Za-z][A-Za-z\d]*(?:_[A-Za-z\d]+)+|\b[a-z]+\d*[A-Z]\w*/g;
const LONE_WORD = /(?<=`)[A-Za-z][\w.-]*[A-Za-z](?=(\([^`\n]*\))?`)/g;
const SILENCER = /docs-audit[-: ]+(disable|ignore)|^docs-audit:/m;
const LINK_ABROAD = /(?<=\]\(|\]: |<|href=")https?:\/\/[^\s)>"]+/g;

export interface Draft {
  edits: (Edit & { line: number })[];
  left_out: string[];
  reason: string;
  summary: string;
}

/** The files that may be edited for a finding. */
export function filesOf(finding: Finding): string[] {
  const cited = isAboutCode(finding) ? finding.evidence.filter(({ repo }) => repo === finding.repo) : [];
  return [...new Set([finding.path, ...cited.map(({ path }) => path)])];
}

/** Puts a model's edits through the checks by code. Throws an `Objection` at the first that fails. */
export async function vet(
  finding: Finding,
  draft: Draft,
  texts: ReadonlyMap<string, string>,
  codebase: Codebase,
): Promise<Mend> {
  const now = new Map(texts);
  const edits: Edit[] = [];
  // From the bottom up, so that each line number still holds.
  for (const { line, ...given } of draft.edits.toSorted((a, b) => b.line - a.line)) {
    const text = filesOf(finding).includes(given.path) ? now.get(given.path) : undefined;
    if (text === undefined) throw new Objection(`The edit is to ${given.path}, which is not a file of this finding.`);
    const edit = placeEdit(text, given, line);
    edits.push(edit);
    now.set(edit.path, applyEdits([edit], () => text).get(edit.path) as string);
  }
  const changed = [...now].filter(([path, text]) => text !== texts.get(path));
  if (changed.length === 0) throw new Objection("The edit changes nothing.");

  let isBehaviour = false;
  for (const [path, after] of changed) {
    const before = texts.get(path) as string;
    checkLines(finding, path, before, after);
    // Code may bring names of its own, and its tests are the check.
    if (await changesBehaviour(path, before, after)) isBehaviour = true;
    else {
      const { added } = changedLines(before, after);
      checkLinks(finding, before, added, codebase);
      await checkNames(finding, before, added, codebase);
    }
  }

  const patch = patchOf(edits, (path) => texts.get(path) as string);
  const mend = { edits, patch, summary: draft.summary, changesBehaviour: isBehaviour };
  if (!lacksNames(finding)) return { ...mend, closes: finding.origin === "rule" ? faultsOf(finding) : [] };
  const absent = unmentioned(finding.path, now.get(finding.path) as string, finding.names);
  const forgotten = absent.filter((name) => !draft.left_out.includes(name));
  const names = finding.names.filter((name) => !absent.includes(name));
  if (forgotten.length > 0 || names.length === 0)
    throw new Objection(`With the edit, the page still does not mention ${quoted(forgotten[0] ? forgotten : absent)}.`);
  const leftOut = absent.length > 0 ? { names: absent, reason: draft.reason } : undefined;
  return { ...mend, closes: faultsOf({ ...finding, names }), leftOut };
}

function checkLines({ tier }: Finding, path: string, before: string, after: string): void {
  const { added, removed } = changedLines(before, after);
  const isAdding = isPagePath(path) && (tier === "list" || tier === "feature");
  const lost = countLineEnds(removed) - countLineEnds(added);
  if (lost > MOST_LINES_LOST[isAdding ? "adding" : "correcting"] || after.trim() === "")
    throw new Objection(`The edit takes ${lost} lines out of ${path}, which is more than the finding asks for.`);
  if (added.includes("[redacted]") || (redact(added) !== added && redact(removed) === removed))
    throw new Objection("The edit writes a credential, or the mask of one.");
  if (SILENCER.test(added) && !SILENCER.test(removed)) throw new Objection("The edit silences the audit.");
  checkMarkup(path, before, after);
}

/** No audit of ours follows a link to another site, so the project must already have it somewhere. */
function checkLinks({ message }: Finding, before: string, added: string, codebase: Codebase): void {
  let unknown = (added.match(LINK_ABROAD) ?? []).filter((url) => !before.includes(url) && !message.includes(url));
  for (const file of unknown.length > 0 ? codebase.files(codebase.find("")) : [])
    unknown = unknown.filter((url) => !file.peek((text) => text.includes(url)));
  if (unknown.length > 0) throw new Objection(`The edit links to ${quoted(unknown)}, which the project never does.`);
}

/** Each name that the edit brings must be somewhere in the code, in any case style, perhaps after the page's prefix. */
async function checkNames(finding: Finding, before: string, added: string, codebase: Codebase): Promise<void> {
  const written = added.replaceAll("\\_", "_").replace(/\bhttps?:\/\/\S+|\]\([^)\n]*\)/g, " ");
  const names = [
    ...(written.match(IDENTIFIER) ?? []),
    ...(written.match(LONE_WORD) ?? []).flatMap((word) => word.split(".")),
  ];
  const known = squash(before);
  const isOwn = (id: string): boolean =>
    finding.names.map(squash).some((own) => id.endsWith(own) && known.includes(id.slice(0, -own.length)));
  let unknown = [...new Set(names)].filter((name) => !known.includes(squash(name)) && !isOwn(squash(name)));
  const pace = createPace();
  const sources = codebase.find("").filter(({ path }) => !isOnShelf(path, "docs") || isOnShelf(path, "code"));
  for (const file of unknown.length > 0 ? codebase.files(sources) : []) {
    await pace();
    const code = file.peek(squash);
    unknown = unknown.filter((name) => !code.includes(squash(name.replace(/^--no-/, ""))));
    if (unknown.length === 0) return;
  }
  if (unknown.length > 0) throw new Objection(`The edit names ${quoted(unknown)}, which the code does not have.`);
}

function quoted(names: string[]): string {
  return names.map((name) => `\`${name}\``).join(", ");
}
