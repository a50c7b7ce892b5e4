import { shared } from "../common/sharing.js";
import { plural } from "../common/text.js";
import { Tree } from "../docs/tree.js";
import type { JobKind, Outcome } from "../jobs/kind.js";
import type { Workspace } from "../workspace/workspace.js";
import { Draft } from "./draft.js";
import { type Listing, listPages } from "./navigation.js";
import { overviewOf } from "./overview.js";
import { briefOf, checkedPages, type Page, questionsOf } from "./pages.js";
import { type Brief, type Prose, writeProse } from "./prose.js";
import { type Passed, type ScaffoldRequest, type Survey, survey } from "./survey.js";

/** What is to be written. The job itself writes nothing into the project. */
export interface Scaffolding extends Listing {
  folder: string;
  pages: Page[];
  overview?: { path: string; text: string };
  passed: Passed[];
  questions: { title: string; questions: string[] }[];
  /** How many pages a model writes in, or would. */
  briefs: number;
  statements: number;
  dropped: Prose["dropped"];
  /** The pages that the model did not answer for. They are left to the next run, which only adds what is missing. */
  unanswered: string[];
}

export const scaffoldKind: JobKind<ScaffoldRequest, Brief, Prose, Scaffolding> = {
  name: "scaffold",
  open({ workspace, request }) {
    const surveys = new Map<ScaffoldRequest, Promise<Survey>>();
    const open = (): Promise<Survey> => shared(surveys, request, () => survey(workspace, request));
    return {
      stages: 1,
      async plan() {
        const found = await open();
        const briefs = found.wanted.flatMap((wanted) => briefOf(found, wanted) ?? []);
        return [{ id: "pages", subjects: briefs.map((subject) => ({ id: subject.id, subject })) }];
      },
      ask: async (brief, asking) => writeProse(workspace, brief, (await open()).codebase, asking),
      describe: ({ statements }) => plural(statements.length, "statement"),
      finish: async (outcomes) => conclude(workspace, await open(), outcomes),
    };
  },
};

async function conclude(workspace: Workspace, found: Survey, outcomes: Outcome<Brief, Prose>[]): Promise<Scaffolding> {
  const written = new Map(outcomes.flatMap((each) => (each.state === "answered" ? [[each.id, each.answer]] : [])));
  const failures = new Map(
    outcomes.flatMap((each): [string, string][] =>
      each.state === "failed"
        ? [[each.id, each.error]]
        : each.state === "deferred"
          ? [[each.id, "the budget is spent"]]
          : [],
    ),
  );
  const wanted = found.wanted.filter(({ id }) => !failures.has(id));
  const pages = await checkedPages(workspace, { ...found, wanted }, written);
  const empty = wanted.filter(({ id }) => !pages.some((page) => page.id === id));
  // Read again, since the user may have changed the navigation while the model wrote.
  const draft = new Draft(
    new Tree(found.tree.root, found.tree.files),
    new Map(pages.map(({ path, text }) => [path, text])),
  );
  const entries = pages.filter(({ id }) => id !== "agents" && id !== "index");
  return {
    ...listPages(draft, found.home, entries),
    folder: found.home.folder,
    pages,
    overview: found.overview && { path: found.overview.path, text: overviewOf(found.blocks, found.overview.template) },
    passed: [...found.passed, ...empty.map(({ title }) => ({ title, why: "it would be empty" }))],
    questions: wanted
      .filter((each) => !empty.includes(each) || each.id === "requirements")
      .map((each) => ({ title: each.title, questions: questionsOf(each, written.get(each.id)) }))
      .filter(({ questions }) => questions.length > 0),
    briefs: outcomes.length,
    statements: [...written.values()].flatMap(({ statements }) => statements).length,
    dropped: [...written.values()].flatMap(({ dropped }) => dropped),
    unanswered: found.wanted.flatMap(({ id, path }) => (failures.has(id) ? `${path}: ${failures.get(id)}` : [])),
  };
}
