import type { Link, Page } from "../../docs/markdown/page.js";
import { HUGO_REF } from "../../docs/markdown/prepare.js";
import { isForeign, isPagePath } from "../../docs/pages.js";
import { isMarkdown, withoutExtension } from "../../docs/sites/site.js";
import { folderOf, join, nameOf } from "../../docs/tree.js";
import { soleMatch } from "../replacement.js";
import { type Context, quoted, type Report, type Rule, suggesting } from "../rule.js";

/** A web address that lacks its scheme. */
const HOST = /^([a-z\d-]+\.)+(com|org|net|io|dev)(\/|$)/;

export const brokenLink: Rule = {
  id: "broken-link",
  category: "links",
  severity: "high",
  tier: "wrong",
  level: "quick",
  summary: "A link, image or include leads to nothing.",
  details:
    "Each link is resolved as the page's generator would: by its routes, redirects, static folders and base URL. Letter case counts. A target that a plugin, a template or the build may supply is not checked.",
  fix: "Point the link at the suggested target, or restore the target.",
  example: {
    files: {
      "README.md": "# Kettle\n\nRead the [guide](docs/instal.md).\n",
      "docs/install.md": "# Install\n\nRun the installer.\n",
    },
  },
  *checkPage(page, context) {
    for (const link of context.corpus.linksOf(page.path)) {
      const { url, line, kind, target } = link;
      const subject = url.replace(HUGO_REF, "").split("#")[0] || url;
      if (target.kind === "unknown") yield { line, subject, message: target.why, notChecked: true };
      if (target.kind !== "missing") continue;
      const what = kind === "image" || kind === "src" ? "The file" : "The link target";
      const fault = target.hint ? `is not on the site. ${target.hint}` : "does not exist.";
      const suggestion = HOST.test(subject) ? `https://${subject}` : target.suggestion;
      const to = suggestion?.replaceAll(" ", "%20");
      const isSure =
        to !== undefined && (HOST.test(subject) || isSoleTarget(page, { ...link, url: to }, subject, context));
      yield {
        line,
        subject,
        cause: subject,
        replacement: isSure ? { from: subject, to } : undefined,
        message: `${what} ${quoted(subject)} ${fault}${suggesting(suggestion)}`,
      };
    }
    yield* missingIncludes(page, context);
  },
  *checkAll({ tree }) {
    const message = "reStructuredText and AsciiDoc pages are not read";
    for (const path of tree.files.filter((file) => isPagePath(file) && !isMarkdown(file) && !isForeign(file)))
      yield { path, line: 1, subject: "", message, notChecked: true };
  },
};

/** Whether the link works, and no other file has as good a claim to be the one that was `written`. */
function isSoleTarget(page: Page, link: Link, written: string, { corpus, tree }: Context): boolean {
  const { target } = corpus.follow(page.path, link);
  const file = "path" in target ? target.path : undefined;
  if (file === undefined) return false;
  const stem = (url: string): string => withoutExtension(nameOf(join(url)));
  const hasMoved = folderOf(join(written)).toLowerCase() !== folderOf(join(link.url)).toLowerCase();
  if (hasMoved) return stem(written) === stem(link.url) && tree.named(nameOf(file)).length === 1;
  return soleMatch(stem(written), [link.url, ...tree.namesIn(folderOf(file))].map(stem)) === stem(link.url);
}

function* missingIncludes({ path }: Page, { corpus, tree }: Context): Iterable<Omit<Report, "path">> {
  const site = corpus.siteOf(path);
  const seen = new Set<string>();
  for (const { syntax, written, candidates, file, line, isInCode } of corpus.includesOf(path)) {
    const isLive =
      syntax === site?.includes ||
      (syntax === "mdx" && site?.syntax(path) === "mdx" && /^(\.|\/|@site\/)/.test(written));
    // mdBook and MkDocs expand an include even in code, which is how they show a source file.
    if (file !== undefined || !isLive || (isInCode && syntax === "vitepress") || seen.has(written)) continue;
    seen.add(written);
    const hasOtherBase =
      syntax === "mkdocs" && tree.named(nameOf(written)).some((other) => other.endsWith(`/${written}`));
    const why = hasOtherBase
      ? "the snippet may come from another base path"
      : (tree.whyUnlisted(candidates.at(-1) ?? "") ?? tree.whyUnlisted(candidates[0] ?? ""));
    if (why) yield { line, subject: written, message: why, notChecked: true };
    else
      yield { line, subject: written, cause: written, message: `The included file ${quoted(written)} does not exist.` };
  }
}
