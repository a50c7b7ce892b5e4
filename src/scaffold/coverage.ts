import { wordsOf } from "../checks/similarity.js";
import { isExhibit } from "../code-audit/file-roles.js";
import { groupBy } from "../common/collections.js";
import type { Corpus } from "../docs/corpus.js";
import { isAgentNote, isHistory, isOldVersion, isReadme } from "../docs/pages.js";
import { headingsOf, sectionsOf } from "../docs/sections.js";
import { withoutExtension } from "../docs/sites/site.js";
import { Tree } from "../docs/tree.js";
import { enabledManifests } from "../workspace/manifest.js";
import type { Workspace } from "../workspace/workspace.js";
import { asName, type Topic } from "./topics.js";

/** A section with less than this only points elsewhere, or names a command. */
const LEAST_WORDS = 30;
const FOR_CONTRIBUTORS = /contribut|develop|hacking/i;

type Docs = Pick<Corpus, "files" | "tree">;

/** By repository, the pages that the workspace's other repositories have about the code of `repo`. */
export function docsBeside(workspace: Workspace, repo: string): [name: string, docs: Docs][] {
  const others = enabledManifests(workspace).filter(({ docsRepo }) => docsRepo.name !== repo);
  return [...groupBy(others, ({ docsRepo }) => docsRepo)].map(([{ name, root }, manifests]) => {
    const about = manifests
      .flatMap(({ pages }) => pages)
      .filter(({ sources }) => sources.some((one) => one.repo.name === repo));
    const files = about.map(({ path }) => path).sort();
    return [name, { files, tree: new Tree(root, files) }];
  });
}

/** The page that already covers a topic: by its name, folder or title, or by a section of a README or contributors' guide. */
export function coveringPage({ files, tree }: Docs, { names }: Topic): string | undefined {
  const pages = files
    .filter(
      (file) => !isExhibit(file.replace(/[^/]*$/, "")) && !isHistory(file) && !isOldVersion(file) && !isAgentNote(file),
    )
    .sort((a, b) => a.split("/").length - b.split("/").length);
  const isNamed = (text: string): boolean => names.test(asName(text));
  const titleOf = (page: string): string =>
    String(tree.frontMatter(page).data.title ?? headingsOf(tree.text(page))[0]?.title.replace(/^(##|==).*/, "") ?? "");
  // The README of `api/` is about that code, and says nothing of what it covers.
  const namesOf = (page: string): string[] =>
    withoutExtension(page)
      .split("/")
      .slice(isReadme(page) && !/\b(docs?|adrs?|decisions)\//.test(page) ? -1 : 0);
  return (
    pages.find((page) => namesOf(page).some(isNamed)) ??
    pages.find((page) => !isReadme(page) && isNamed(titleOf(page))) ??
    pages.find(
      (page) => (/^readme\./i.test(page) || FOR_CONTRIBUTORS.test(page)) && hasSection(tree.text(page), isNamed),
    )
  );
}

function hasSection(text: string, isNamed: (title: string) => boolean): boolean {
  const sections = sectionsOf(text);
  const depthOf = (section: string): number => /^[#=]*/.exec(section)?.[0].length ?? 0;
  return sections.some((section, at) => {
    if (!isNamed(section.split("\n", 1)[0] ?? "")) return false;
    const end = sections.findIndex((other, index) => index > at && depthOf(other) <= depthOf(section));
    return wordsOf(sections.slice(at, end < 0 ? undefined : end).join("")).length >= LEAST_WORDS;
  });
}
