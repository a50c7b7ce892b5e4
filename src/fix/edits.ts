import { createTwoFilesPatch, diffLines, FILE_HEADERS_ONLY } from "diff";
import { lineFinder } from "../docs/lines.js";
import { redact } from "../repos/redact.js";

/** `old` stands once in its file, so the edit applies wherever other edits move it. An empty `old` appends lines. */
export interface Edit {
  path: string;
  old: string;
  new: string;
}

/** Why an edit cannot be kept, as a sentence. The model is told it before its next try. */
export class Objection extends Error {}

/** The edit that changes the `old` on or nearest to `line`, with as much of the text around it as makes it unique. */
export function placeEdit(text: string, edit: Edit, line: number): Edit {
  if (edit.old === "") return edit;
  const lineAt = lineFinder(text);
  const distance = (at: number): number => Math.max(0, lineAt(at) - line, line - lineAt(at + edit.old.length - 1));
  const [at, rival] = offsetsOf(text, edit.old).sort((a, b) => distance(a) - distance(b));
  if (at === undefined) throw new Objection(`${edit.path} does not have this text: ${JSON.stringify(edit.old)}.`);
  if (rival !== undefined && (distance(at) > 0 || distance(rival) === 0))
    throw new Objection(`${edit.path} has this text more than once: ${JSON.stringify(edit.old)}.`);
  const end = at + edit.old.length;
  for (let margin = 0; ; margin = margin * 2 + 4) {
    const [before, after] = [text.slice(Math.max(0, at - margin), at), text.slice(end, end + margin)];
    const old = before + edit.old + after;
    if (offsetsOf(text, old).length === 1) return { path: edit.path, old, new: before + edit.new + after };
  }
}

/** The new text of each file that the edits change. */
export function applyEdits(edits: Edit[], read: (path: string) => string): Map<string, string> {
  const texts = new Map<string, string>();
  for (const edit of edits) texts.set(edit.path, applyEdit(texts.get(edit.path) ?? read(edit.path), edit));
  return texts;
}

/** The edits as a unified diff, with credentials masked. */
export function patchOf(edits: Edit[], read: (path: string) => string, context = 3): string {
  const options = { context, headerOptions: FILE_HEADERS_ONLY };
  const patches = [...applyEdits(edits, read)].map(([path, after]) =>
    createTwoFilesPatch(`a/${path}`, `b/${path}`, read(path), after, undefined, undefined, options),
  );
  return redact(patches.join(""));
}

/** The lines that a change takes out and puts in. */
export function changedLines(before: string, after: string): { removed: string; added: string } {
  const parts = diffLines(before, after);
  const joined = (side: "added" | "removed"): string =>
    parts.flatMap((part) => (part[side] ? part.value : [])).join("");
  return { removed: joined("removed"), added: joined("added") };
}

function applyEdit(text: string, edit: Edit): string {
  if (edit.old === "") return `${text.replace(/(?<=[^\n])$/, "\n")}${edit.new.replace(/\n$/, "")}\n`;
  const [at, rival] = offsetsOf(text, edit.old);
  if (at === undefined || rival !== undefined)
    throw new Objection(`Its edit overlaps another one in ${edit.path}, so it does not apply.`);
  return text.slice(0, at) + edit.new + text.slice(at + edit.old.length);
}

function offsetsOf(text: string, wanted: string): number[] {
  const offsets: number[] = [];
  for (let at = text.indexOf(wanted); at >= 0; at = text.indexOf(wanted, at + 1)) offsets.push(at);
  return offsets;
}
