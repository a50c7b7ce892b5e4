import { plural } from "../common/text.js";
import type { Scaffolding } from "./job.js";

export interface Mode {
  isWritten: boolean;
  hasModel: boolean;
}

/** What was written or would be, what was not and why, and what is left for a person. `others` are further new files. */
export function summaryOf(result: Scaffolding, others: string[], { isWritten, hasModel }: Mode): string[][] {
  const { pages, overview, edit, passed, questions } = result;
  const files = [...pages.map(({ path }) => path), ...(overview ? [overview.path] : []), ...others];
  const made = [...files, ...(edit ? [`${edit.path} (the new pages are added to it)`] : [])];
  return [
    files.length > 0 ? listed(isWritten ? "Wrote:" : "Would write:", made) : ["No page to write."],
    listed(
      "Left out:",
      passed.map(({ title, why }) => `${title}: ${why}`),
    ),
    listed("The model did not answer, so these are left to the next run:", result.unanswered),
    listed(
      "Only you can answer:",
      questions.flatMap(({ title, questions }) => questions.map((each) => `${title}: ${each}`)),
    ),
    result.advice ? [result.advice] : [],
    files.length > 0 || result.briefs > 0 ? [modeOf(result, { isWritten, hasModel })] : [],
  ];
}

export function listed(title: string, lines: string[]): string[] {
  return lines.length > 0 ? [title, ...lines.map((line) => `  ${line}`)] : [];
}

function modeOf({ briefs, statements, dropped }: Scaffolding, { isWritten, hasModel }: Mode): string {
  if (!hasModel) return "No model: the pages hold only what the project's files state.";
  if (!isWritten)
    return `A model would write in ${plural(briefs, "page")}, which may fill an empty one. It was sent nothing.`;
  return `A model wrote ${plural(statements, "statement")}, and ${dropped.length} more failed the checks. Read them before you merge.`;
}
