import { runChecks } from "../checks/index.js";
import { isMarkdown } from "../docs/sites/site.js";
import { folderOf, isInside, nameOf } from "../docs/tree.js";
import { code, prose } from "../reports/markdown-text.js";
import { titleOf } from "../setup/mapping/title.js";
import type { Workspace } from "../workspace/workspace.js";
import { Draft } from "./draft.js";
import { forSite } from "./home.js";
import { type Entry, linkList } from "./navigation.js";
import type { Brief, Prose, Statement } from "./prose.js";
import type { Survey, Wanted } from "./survey.js";
import { fill, type Slot, slotsOf } from "./template.js";

const LISTS_PAGES = ["index", "agents"];

export interface Page extends Entry {
  id: string;
  text: string;
  /** The files and folders that it is true of. */
  sources: string[];
  questions: string[];
}

/** Undefined when the template leaves nothing to a model. */
export function briefOf({ blocks }: Survey, { id, template }: Wanted): Brief | undefined {
  const sections = slotsOf(template).flatMap(({ name, text }) => (name === "write" ? text : []));
  const map = ["description", "folders", "entry_points", "packages", "frameworks", "everyday_commands", "test_folders"];
  const project = map.flatMap((name) => blocks[name]?.markdown || []).join("\n\n");
  const page = fill(template, ({ name, text }) => (name === "ask" ? `- ${text}` : (blocks[name]?.markdown ?? "")));
  return sections.length > 0 && project !== "" ? { id, page, sections, project } : undefined;
}

/** The pages that have something to say. A model's statement that `check` would report is moved to its `dropped`. */
export async function checkedPages(workspace: Workspace, survey: Survey, written: Map<string, Prose>): Promise<Page[]> {
  const pages = pagesOf(survey, written);
  if (written.size === 0 || pages.length === 0) return pages;
  const { findings } = await runChecks({
    root: survey.tree.root,
    tree: new Draft(survey.tree, new Map(pages.map(({ path, text }) => [path, text]))),
    repoName: ".",
    config: workspace.config.checks,
    paths: pages.map(({ path }) => path),
    only: ["missing-path", "missing-script", "version-mismatch", "placeholder", "glossary-term"],
  });
  for (const { path, line, message } of findings) {
    const page = pages.find((each) => each.path === path);
    const own = written.get(page?.id ?? "");
    const at = own?.statements.findIndex((each) => lineOf(each) === page?.text.split("\n")[(line ?? 0) - 1]) ?? -1;
    if (own && at >= 0) own.dropped.push(...own.statements.splice(at, 1).map(({ text }) => ({ text, why: message })));
  }
  return pagesOf(survey, written);
}

export function questionsOf({ template }: Wanted, written?: Prose): string[] {
  const own = slotsOf(template).flatMap(({ name, text }) => (name === "ask" ? text : []));
  // The model's are about this project, so they take the place of the general ones.
  return written?.questions.length ? written.questions : own;
}

function pagesOf(survey: Survey, written: Map<string, Prose>): Page[] {
  const make = (isList: boolean, entries: Entry[]): Page[] =>
    survey.wanted
      .filter(({ id }) => LISTS_PAGES.includes(id) === isList)
      .flatMap((wanted) => pageOf(survey, wanted, written.get(wanted.id), entries) ?? []);
  const pages = make(false, []);
  const covered = survey.passed.flatMap(({ title, page }) => (page && isMarkdown(page) ? { title, path: page } : []));
  return [...pages, ...make(true, [...pages, ...covered])];
}

function pageOf(survey: Survey, wanted: Wanted, written: Prose | undefined, entries: Entry[]): Page | undefined {
  const { id, title, path, template } = wanted;
  const statements = written?.statements ?? [];
  const questions = questionsOf(wanted, written);
  const slots = slotsOf(template);
  const firstQuestion = slots.find(({ name }) => name === "ask")?.text;
  const contentOf = ({ name, text }: Slot): string => {
    if (name === "write")
      return statements
        .filter(({ section }) => section === text)
        .map(lineOf)
        .join("\n");
    if (name === "ask") return text === firstQuestion ? questions.map((each) => `- ${prose(each)}`).join("\n") : "";
    if (name === "pages") return linkList(path, id === "index" ? withOtherPages(survey, entries) : entries);
    return survey.blocks[name]?.markdown ?? "";
  };
  // A page with a line from the manifest and some questions says nothing.
  const substance = slots.filter(({ name }) => name !== "ask" && name !== "description");
  if (substance.length > 0 && !substance.some(contentOf)) return undefined;
  const text = fill(template, contentOf);
  const sources = [
    ...statements.flatMap(({ places }) => places.map((place) => place.path)),
    ...slots.flatMap(({ name }) => survey.blocks[name]?.sources ?? []),
  ];
  return {
    id,
    title,
    path,
    text: id === "agents" ? text : forSite(survey.home, text),
    sources: [...new Set(sources)],
    questions,
  };
}

function lineOf({ text, places }: Statement): string {
  const cited = new Set(places.map(({ path, line }) => code(`${path}:${line}`)));
  return `- ${prose(text).trim()} (${[...cited].join(", ")})`;
}

/** A folder that has an index of its own is listed by that alone. */
function withOtherPages({ tree, home }: Survey, entries: Entry[]): Entry[] {
  const all = tree.under(home.folder).filter((file) => isMarkdown(file) && !/(^|\/)[._]/.test(file));
  const indexes = all.filter((file) => /^(readme|index)\./i.test(nameOf(file)));
  const others = all
    .filter((file) => !indexes.some((index) => index !== file && isInside(folderOf(index), file)))
    .filter((file) => !entries.some(({ path }) => path === file))
    .map((path) => ({ path, title: titleOf(path, tree.text(path)) ?? nameOf(path) }));
  return [...entries.filter(({ path }) => !/^(agents?|claude)\.md$/i.test(path)), ...others];
}
