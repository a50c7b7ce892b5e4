import { groupBy } from "../common/collections.js";
import { toId } from "../workspace/ids.js";
import { MANIFEST_SCHEMA } from "./editor-schemas.js";
import type { MappedFile, MappedPage } from "./mapping/index.js";
import { comment, list, quoted } from "./toml-text.js";

const NAMES_SHOWN = 3;
/** The page of a section goes by its folder's name. */
const FOLDER_PAGE = /(?<!(?:^|\/)(?:docs?|src|content))\/(?:_?index|readme)$/i;

export interface AreaDraft {
  description: string;
  docsRepo: string;
  watchPages: string[];
  skipPaths: string[];
  pages: MappedPage[];
}

/** An audit reads only the repositories that sources name, so each of `codeRepos` gets a table even if no page maps it. */
export function manifestText(
  { description, docsRepo, watchPages, skipPaths, pages }: AreaDraft,
  codeRepos: string[],
): string {
  const head = [
    `#:schema ${MANIFEST_SCHEMA}`,
    '# Edit freely: "docs-audit manifest refresh --write" keeps this file up to date, and keeps your changes.',
    `description = ${quoted(description)}`,
    `docs_repo = ${quoted(docsRepo)}`,
    ...(watchPages.length > 0 ? [`watch_pages = ${list(watchPages)} # where to look for new pages`] : []),
    ...(skipPaths.length > 0 ? [`skip_paths = ${list(skipPaths)} # not audited, and never proposed as new`] : []),
  ];
  const taken = new Set<string>();
  const mapped = new Set(pages.flatMap(({ files }) => files.map(({ repo }) => repo.name)));
  const searched = codeRepos.flatMap((repo) =>
    mapped.has(repo) ? [] : `[[sources]]\nrepo = ${quoted(repo)}\npaths = [] # the rules and the model may search it\n`,
  );
  return [`${head.join("\n")}\n`, ...searched, ...pages.map((page) => pageText(page, freeId(page.path, taken)))].join(
    "\n",
  );
}

/** A page's table, and after it those of its sources. */
export function pageText({ path, title, files }: MappedPage, id: string): string {
  const table = ["[[pages]]", `id = ${quoted(id)}`, `title = ${quoted(title)}`, `path = ${quoted(path)}`];
  return [`${table.join("\n")}\n`, ...sourceTexts(files, id)].join("\n");
}

export function sourceTexts(files: MappedFile[], pageId: string): string[] {
  return [...groupBy(files, ({ repo }) => repo.name)].map(([repo, own]) => {
    const paths = own.map((file) => `  ${quoted(file.path)},${reasonFor(file)}\n`).join("");
    return `[[sources]]\nrepo = ${quoted(repo)}\napplies_to = ${list([pageId])}\npaths = [\n${paths}]\n`;
  });
}

/** The shortest id, made from the end of `path`, that is not yet `taken`. It is taken then. */
export function freeId(path: string, taken: Set<string>): string {
  const parts = path
    .replace(/\.\w+$/, "")
    .replace(FOLDER_PAGE, "")
    .split("/");
  const tries = parts.map((_, count) => toId(parts.slice(-count - 1).join("-")));
  let id = tries.find((each) => !taken.has(each));
  for (let number = 2; id === undefined || taken.has(id); number++) id = `${tries[0]}-${number}`;
  taken.add(id);
  return id;
}

/** A comment to follow the path. */
export function reasonFor({ defines }: MappedFile): string {
  return defines.length > 0 ? ` ${comment(defines.slice(0, NAMES_SHOWN).join(", "))}` : "";
}
