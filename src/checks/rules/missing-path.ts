import { indexAtLine } from "../../docs/lines.js";
import type { CodeSpan, Page } from "../../docs/markdown/page.js";
import { lineInBlock } from "../../docs/markdown/parse.js";
import { isPrompt, isReadme } from "../../docs/pages.js";
import { foldersAbove, isInside, join, nameOf, type Tree } from "../../docs/tree.js";
import { isAboutReadersProject, isForContributors, isOfAnotherTime, sentenceAt, speaksOfThePast } from "../audience.js";
import { type Context, quoted, type Rule, suggesting } from "../rule.js";

const PATH =
  /^(?:\.\/)?(?!\.\/)((?:[\w.][\w.+-]*\/)+(?:[\w.+-]*\.[a-z][a-z\d]{0,7})?)(?::\d+(?:[-:]\d+)?|#L\d+(?:-L\d+)?)?$/;
/** In prose, only an extension tells a path from words with a slash between them. */
const PATH_IN_PROSE =
  /(?<=^|[\s(])(?:[\w.][\w.+-]{0,80}\/){1,12}[\w.+-]{1,80}\.[a-z][a-z\d]{0,7}(?=(?::\d+)*[.,;:!?)]*(?:\s|$))/g;
const STAND_IN =
  /(^|[/_.-])(foo|bar|baz|acme|xx+|my|your|some|name|path\/to|yyyy|nnn+|(?<=\d\/)\d+)([/_.-]|$)|[._-]\.|\b(my|your)[A-Z]|\b(My|Your)[A-Z]/;
const NAMES_OUR_SOURCE =
  /\b(defined|implemented|declared|lives?|located|found) (in|at|under)\b|\b(this|our) (repo|codebase)/i;

export const missingPath: Rule = {
  id: "missing-path",
  category: "facts",
  severity: "medium",
  tier: "wrong",
  level: "quick",
  summary: "A path that a page names is not in the repository.",
  details:
    "A path counts when it starts with a folder of the repository and the text is about the repository: a README, notes for contributors or agents, or a section whose other paths exist. Files that the reader is to create, examples, ignored build output and pages about past releases pass.",
  fix: "Write the file's present path.",
  *checkPage(page, context) {
    if (isOfAnotherTime(page.path) || isPrompt(page.path)) return;
    const { tree } = context;
    // The sections of a site are no folders of the code.
    const site = context.corpus.siteOf(page.path);
    const folders = foldersAbove(page.path).filter(
      (folder) => !(site?.config && folder && isInside(site.content, folder)),
    );
    const paths = [...page.spans.filter(({ text }) => text.includes("/")), ...pathsInProse(page)].flatMap((span) => {
      const path = span.isLinkText ? undefined : PATH.exec(span.text)?.[1];
      const bases = path ? folders.filter((folder) => tree.isFolder(join(folder, path.split("/")[0] ?? ""))) : [];
      if (!path || bases.length === 0 || STAND_IN.test(path)) return [];
      return { span, path, bases, exists: bases.some((base) => tree.exists(join(base, path))) };
    });
    const provenSections = new Set(
      paths.filter(({ exists, path }) => exists && /\/./.test(path)).map(({ span }) => span.block.heading),
    );
    // What the page once tells the reader to make is theirs all through it.
    const readers = new Set(paths.filter(({ span }) => isAboutReadersProject(span)).map(({ path }) => path));
    for (const { span, path, bases, exists } of paths) {
      if (exists || readers.has(path) || !isClaim(span, page, context, provenSections.has(span.block.heading)))
        continue;
      if (isMadeFromSample(path, tree) || bases.some((base) => tree.whyUnlisted(join(base, path)))) continue;
      if (context.sources.some((repo) => endsSomePath(context.treeOf(repo), join(path)))) continue;
      const suggestion = tree.nearest(join(bases.at(-1) ?? "", path));
      const [namesake, ...others] = tree.named(nameOf(path));
      const hasMoved = suggestion !== undefined && suggestion === namesake && others.length === 0;
      yield {
        line: span.line,
        subject: path,
        cause: path,
        replacement: hasMoved ? { from: path, to: suggestion } : undefined,
        message: `${quoted(path)} is not in the repository.${suggesting(suggestion)}`,
      };
    }
  },
};

function pathsInProse({ blocks, links }: Page): CodeSpan[] {
  return blocks
    .filter(({ plain }) => plain.includes("/") && /\/[\w.+-]+\.[a-z]/.test(plain))
    .flatMap((block) =>
      [...block.plain.matchAll(PATH_IN_PROSE)].map(({ 0: text, index: offset }) => {
        const line = lineInBlock(block, offset);
        return { text, line, block, offset, isLinkText: links.some((link) => link.line === line) };
      }),
    );
}

function isClaim(span: CodeSpan, page: Page, { corpus }: Context, hasRealNeighbours: boolean): boolean {
  // A name that stands alone is the caption of a sample.
  if (
    span.block.kind !== "cell" &&
    span.block.text.length <= span.text.length + 3 &&
    page.code[indexAtLine(page.code, span.line + 2)]?.line === span.line + 2
  )
    return false;
  const sentence = sentenceAt(span.block, span.offset);
  // The signs below are English words.
  if (/[\p{sc=Han}\p{sc=Hangul}\p{sc=Cyrillic}\p{sc=Katakana}]/u.test(sentence)) return false;
  if (speaksOfThePast(sentence) || /\b(not|never|no|if|optional)\b/i.test(sentence)) return false;
  if (/\b(?<!this |our |the )repo(sitory)?\b/i.test(sentence)) return false;
  if (isForContributors(page, span.line)) return true;
  // A published site tells its readers about their own project, which may be laid out like this one.
  if (corpus.siteOf(page.path)?.config) return /\b(this|our) (repo|codebase)/i.test(sentence);
  const isUsage = /\b(usage|using|getting started|quick ?start|install|set ?up|configur|example)/i.test(
    span.block.heading?.text ?? "",
  );
  return hasRealNeighbours || NAMES_OUR_SOURCE.test(sentence) || (isReadme(page.path) && !isUsage);
}

function isMadeFromSample(path: string, tree: Tree): boolean {
  const name = nameOf(path);
  return ["example", "sample", "dist", "template"].some(
    (word) => tree.named(`${name}.${word}`).length + tree.named(name.replace(/(\.\w+)?$/, `.${word}$1`)).length > 0,
  );
}

/** A path may be written from the folder of a package. */
function endsSomePath(tree: Tree, path: string): boolean {
  if (/\.\w+$/.test(path)) return tree.named(nameOf(path)).some((file) => `/${file}`.endsWith(`/${path}`));
  // `src/tools/` is also short for `src/package/tools/`.
  const [first = "", ...rest] = path.split("/");
  return tree.files.some(
    (file) =>
      `/${file}`.includes(`/${path}/`) || (file.startsWith(`${first}/`) && file.includes(`/${rest.join("/")}/`)),
  );
}
