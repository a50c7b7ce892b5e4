import { z } from "zod";
import type { Codebase } from "../code/codebase.js";
import { anyStyleOf } from "../common/words.js";
import type { Citation, Finding } from "../findings/finding.js";
import type { Opening } from "../inquiry/inquire.js";
import { limitsOf } from "../inquiry/limits.js";
import { lookupSchema } from "../inquiry/lookups.js";
import { excerptsIn, runLookups, type Shown } from "../inquiry/round.js";
import { loadPrompts } from "../model/prompts.js";
import { redact } from "../repos/redact.js";
import type { Workspace } from "../workspace/workspace.js";
import type { Task } from "./task.js";

const LINES_AROUND = 20;
/** A name's uses show what it does, where its declaration does not. */
const NAMES_SEARCHED = 12;

const draftsSchema = z.object({
  fixes: z.array(
    z.object({
      id: z.string(),
      reason: z.string().default(""),
      edits: z.array(z.object({ path: z.string(), line: z.number(), old: z.string(), new: z.string() })).default([]),
      left_out: z.array(z.string()).default([]),
      summary: z.string().default(""),
    }),
  ),
});

const reviewSchema = z.object({
  verdicts: z.array(z.object({ id: z.string(), reason: z.string().default(""), accept: z.boolean() })),
});

/** The findings of one file, with the text of each file that may be edited for them. */
export interface Subject {
  tasks: Task[];
  texts: [path: string, text: string][];
}

/** The code that the findings cite, and where their names are used. */
export function codeFor(workspace: Workspace, findings: Finding[], codebase: Codebase): Promise<Shown[]> {
  const around = (cited: Citation): object => {
    const [from, to] = [cited.line - LINES_AROUND, cited.line + LINES_AROUND];
    return { tool: "read", path: codebase.label(cited), from, to };
  };
  const names = findings.flatMap((finding) => finding.names).slice(0, NAMES_SEARCHED);
  const uses = names.map((name) => ({
    tool: "search",
    query: `\\b${anyStyleOf(name)}\\b`,
  }));
  const lookups = [...findings.flatMap(({ evidence }) => evidence.map(around)).slice(0, NAMES_SEARCHED), ...uses];
  const parsed = lookups.map((lookup) => lookupSchema.parse(lookup));
  return runLookups(codebase, parsed, [], limitsOf(workspace).lookupBytes);
}

export function editOpening(
  workspace: Workspace,
  { tasks, texts }: Subject,
  code: Shown[],
): Opening<z.output<typeof draftsSchema>> {
  const limits = limitsOf(workspace);
  const places = tasks.flatMap(({ finding }) => [finding, ...finding.evidence]);
  const files = texts.map(([path, text]) => {
    const lines = places.flatMap((place) => (place.path === path ? place.line : []));
    return { path, text: numbered(redact(text), lines, limits.lookupBytes / texts.length) };
  });
  const findings = tasks.map(({ finding, undone, reason, output }) => ({
    ...briefOf(finding),
    last_try: reason && {
      edits: undone?.map((edit) => ({ ...edit, old: redact(edit.old), new: redact(edit.new) })),
      objection: reason,
      output,
    },
  }));
  return {
    name: "edits",
    instructions: loadPrompts(workspace, "fix.md"),
    input: JSON.stringify({ files, code: excerptsIn(code), findings }),
    schema: draftsSchema,
    blank: { fixes: [] },
    limits,
  };
}

/** For findings that no rule can look for again. */
export function reviewOpening(
  workspace: Workspace,
  changes: { finding: Finding; patch: string }[],
  code: Shown[],
): Opening<z.output<typeof reviewSchema>> {
  const findings = changes.map(({ finding, patch }) => ({ ...briefOf(finding), patch }));
  return {
    name: "edit_verdicts",
    instructions: loadPrompts(workspace, "fix-review.md"),
    input: JSON.stringify({ code: excerptsIn(code), findings }),
    schema: reviewSchema,
    blank: { verdicts: [] },
    limits: limitsOf(workspace),
  };
}

function briefOf({ id, rule, path, line, message, names, suggestion, evidence }: Finding): object {
  const cites = evidence.map((cited) => ({ at: `${cited.path}:${cited.line}`, quote: cited.quote }));
  return { id, rule, path, line, message, names, suggestion, cites };
}

/** As much of a file as fits, nearest to its start and to `lines` first. Indentation is kept, since edits must match it. */
function numbered(text: string, lines: number[], room: number): string {
  const rows = text.replace(/\n$/, "").split("\n");
  // The start of a page shows its conventions, but matters less than the places to edit.
  const distance = (line: number): number => Math.min(line * 4, ...lines.map((other) => Math.abs(other - line)));
  const shown = new Set<number>();
  let left = room;
  for (const line of rows.map((_, row) => row + 1).sort((a, b) => distance(a) - distance(b))) {
    left -= (rows[line - 1] as string).length + 6;
    if (left < 0 && distance(line) > 0) break;
    shown.add(line);
  }
  return rows.flatMap((row, at) => (shown.has(at + 1) ? `${at + 1}|${row}` : shown.has(at) ? "…" : [])).join("\n");
}
