import { z } from "zod";
import type { Codebase } from "../code/codebase.js";
import { oneLine } from "../common/text.js";
import { inquire } from "../inquiry/inquire.js";
import { limitsOf } from "../inquiry/limits.js";
import { cite } from "../inquiry/quotes.js";
import type { Asking } from "../jobs/kind.js";
import { loadPrompts } from "../model/prompts.js";
import { splitCode } from "../reports/shown.js";
import type { Workspace } from "../workspace/workspace.js";
import { TEMPLATE_SYNTAX } from "./blocks.js";

const MAX_QUESTIONS = 3;
const MAX_LENGTH = 600;

const answerSchema = z.object({
  statements: z.array(
    z.object({
      section: z.number(),
      text: z.string(),
      citations: z.array(z.object({ path: z.string(), line: z.number(), quote: z.string() })),
    }),
  ),
  questions: z.array(z.string()),
});

/** A page for a model to write in. */
export interface Brief {
  id: string;
  /** What it holds without a model. */
  page: string;
  /** What each slot asks for. */
  sections: string[];
  /** The project's folders, programs and commands. */
  project: string;
}

export interface Statement {
  /** The slot's own words. */
  section: string;
  text: string;
  places: { path: string; line: number }[];
}

export interface Prose {
  statements: Statement[];
  questions: string[];
  dropped: { text: string; why: string }[];
}

export async function writeProse(
  workspace: Workspace,
  brief: Brief,
  codebase: Codebase,
  { setting }: Asking,
): Promise<Prose> {
  const { page, project } = brief;
  const sections = brief.sections.map((wanted, at) => ({ section: at + 1, wanted }));
  const limits = limitsOf(workspace);
  const { answer } = await inquire(
    {
      name: "page_draft",
      instructions: loadPrompts(workspace, "scaffold.md"),
      input: JSON.stringify({ project, page, sections }),
      schema: answerSchema,
      blank: { statements: [], questions: [] },
      // The opening holds no code, so its share goes to the look-ups.
      limits: { ...limits, lookupBytes: limits.lookupBytes * 2 },
    },
    setting("draft", codebase),
  );
  const checked = answer.statements.map((statement) => verify(statement, brief, codebase));
  return {
    statements: checked.filter((each) => "places" in each),
    dropped: checked.filter((each) => "why" in each),
    questions: answer.questions
      .map(oneLine)
      .filter((question) => question && isPlain(question))
      .slice(0, MAX_QUESTIONS),
  };
}

/** Every quote must be in its file, and every name in a cited file, in the listing or among the facts. */
function verify(
  { section, text: written, citations }: z.output<typeof answerSchema>["statements"][number],
  brief: Brief,
  codebase: Codebase,
): Statement | Prose["dropped"][number] {
  const text = oneLine(written);
  const wanted = brief.sections[section - 1];
  if (wanted === undefined || text === "" || !isPlain(text)) return { text, why: "it does not fit the page" };
  if (citations.length === 0) return { text, why: "it cites nothing" };
  const places: Statement["places"] = [];
  const known = [brief.page, brief.project];
  for (const { path, line, quote } of citations) {
    const files = [...codebase.files(codebase.find(path).slice(0, 1))];
    const found = cite(files, quote, line);
    if (!found) return { text, why: `its quote is not in ${oneLine(path)}` };
    places.push({ path: found.path, line: found.line });
    known.push(found.path, ...files.map((file) => file.text));
  }
  const words = new Set(known.join("\n").match(/\w+/g));
  const isKnown = (name: string): boolean =>
    codebase.find(name).length > 0 || (name.match(/\w+/g) ?? []).every((word) => words.has(word));
  const unknown = splitCode(text).find((part, at) => at % 2 === 1 && !isKnown(part));
  return unknown === undefined
    ? { section: wanted, text, places }
    : { text, why: `${unknown} is not in what it cites` };
}

function isPlain(text: string): boolean {
  return text.length <= MAX_LENGTH && !TEMPLATE_SYNTAX.test(text);
}
