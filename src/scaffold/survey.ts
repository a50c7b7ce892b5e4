import path from "node:path";
import { Codebase } from "../code/codebase.js";
import { Tree as CodeTree } from "../code/tree.js";
import { Corpus } from "../docs/corpus.js";
import { isPagePath } from "../docs/pages.js";
import { foldersAbove, join, Tree } from "../docs/tree.js";
import { listFiles } from "../repos/files.js";
import { relativePath } from "../repos/paths.js";
import { isFolder, isTaken } from "../setup/new-file.js";
import { withoutOwnFiles } from "../workspace/own-files.js";
import type { Workspace } from "../workspace/workspace.js";
import { type Block, blocksOf } from "./blocks.js";
import { coveringPage, docsBeside } from "./coverage.js";
import { type Facts, gatherFacts } from "./facts/index.js";
import { type Home, homeOf, pathIn } from "./home.js";
import type { Entry } from "./navigation.js";
import { loadTemplate } from "./template.js";
import { OVERVIEW, TOPICS } from "./topics.js";

export interface ScaffoldRequest {
  root: string;
  /** Its name in the workspace, if that watches it. */
  repo?: string;
  /** The pages that are only written on request. */
  extras: string[];
  /** A folder of the user's own templates. */
  templates?: string;
  isMigrating?: boolean;
  /** Stands for the state of the files, so that only a run on the same ones is resumed. */
  revision?: string;
}

export interface Wanted extends Entry {
  id: string;
  template: string;
}

/** A page that is not written, and why. `page` is the one that covers its topic. */
export interface Passed {
  title: string;
  why: string;
  page?: string;
}

export interface Survey {
  tree: Tree;
  codebase: Codebase;
  facts: Facts;
  blocks: Record<string, Block>;
  home: Home;
  wanted: Wanted[];
  passed: Passed[];
  overview?: Pick<Wanted, "path" | "template">;
}

/** What the project has, and which pages it lacks. */
export async function survey(
  workspace: Workspace,
  { root, repo, extras, templates, isMigrating }: ScaffoldRequest,
): Promise<Survey> {
  const tree = new Tree(root, withoutOwnFiles(workspace, root, listFiles(root)));
  const code = CodeTree.onDisk({ name: "repo", root });
  const facts = await gatherFacts(tree, code);
  const blocks = blocksOf(facts);
  const corpus = new Corpus(tree);
  const home = homeOf(corpus, isMigrating);
  const [wanted, passed]: [Wanted[], Passed[]] = [[], []];
  const isFree = (title: string, file: string, page?: string): boolean => {
    // A page that git ignores would reach nobody, and be missing from the branch of a migration.
    const why = page === undefined ? (obstacleTo(root, file) ?? tree.whyUnlisted(file)) : `${page} covers it`;
    if (why) passed.push({ title, why, page: page ?? (tree.has(file) ? file : undefined) });
    return !why;
  };
  const want = (id: string, title: string, file: string, page: string | undefined): void => {
    if (!isFree(title, file, page)) return;
    wanted.push({ id, title, path: file, template: loadTemplate(id, templates, [...Object.keys(blocks), "pages"]) });
  };
  const beside = repo === undefined ? [] : docsBeside(workspace, repo);
  for (const topic of TOPICS) {
    const { id, title, applies = () => true } = topic;
    if (!(applies === "on request" ? extras.includes(id) : applies(facts))) continue;
    const own = coveringPage(corpus, topic);
    const [other] = beside.flatMap(([name, docs]) => coveringPage(docs, topic)?.concat(` of ${name}`) ?? []);
    if (own === undefined && other !== undefined) passed.push({ title, why: `${other} covers it` });
    else want(id, title, pathIn(home, id), own);
  }
  want("index", "Docs index", join(home.folder, "README.md"), home.index);
  want(
    "agents",
    "Notes for agents",
    "AGENTS.md",
    tree.namesIn("").find((name) => /^(agents?|claude)\.md$/i.test(name)),
  );
  const overview = join(home.site ? "" : home.folder, "overview.html");
  const codebase = new Codebase([{ tree: code, paths: tree.files.filter((file) => !isPagePath(file)) }]);
  const hasOverview = extras.includes(OVERVIEW) && isFree("Overview", overview);
  return {
    tree,
    codebase,
    facts,
    blocks,
    home,
    wanted,
    passed,
    overview: hasOverview
      ? { path: overview, template: loadTemplate(OVERVIEW, templates, Object.keys(blocks)) }
      : undefined,
  };
}

/** The listing has no ignored files, and does not show where a link leads. */
export function obstacleTo(root: string, file: string): string | undefined {
  if (isTaken(path.join(root, file))) return `${file} exists`;
  const blocked = foldersAbove(file).find((folder) => {
    const at = path.join(root, folder);
    return (
      folder !== "" && isTaken(at) && (!isFolder(at) || relativePath(root, at).toLowerCase() !== folder.toLowerCase())
    );
  });
  return blocked && `${blocked} is a file or a link, not a folder`;
}
