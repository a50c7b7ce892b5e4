import type { Include } from "../../docs/includes/include.js";
import { partsOf } from "../../docs/links.js";
import type { Link, Page } from "../../docs/markdown/page.js";
import { asWritten } from "../../docs/markdown/prepare.js";
import { withoutExtension } from "../../docs/sites/site.js";
import { soleMatch } from "../../docs/sole-match.js";
import { folderOf, join, nameOf } from "../../docs/tree.js";
import { redact } from "../../repos/redact.js";
import { isConvention, WHY_CONVENTION } from "../conventions.js";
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
    "Links, roles, xrefs, the parts of includes and links in front matter are resolved as the page's generator would. Letter case counts, and a draft has no route.",
  fix: "Point the link at the suggested target, or restore the target.",
  *checkPage(page, context) {
    // Those are for `broken-nav`.
    const isMenu = context.corpus.siteOf(page.path)?.menus?.includes(page.path);
    for (const link of context.corpus.linksOf(page.path)) {
      const { url, line, kind, target } = link;
      if (kind === "label" || (isMenu && kind !== "image" && kind !== "src")) continue;
      const subject = redact(asWritten(url).split("#")[0] || url);
      // The query has no part in the fault, and may hold a key.
      const written = subject.replace(/(?<=.)\?.*/, "");
      if (target.kind === "unknown") yield { line, subject, message: target.why, notChecked: true };
      if (target.kind !== "missing") continue;
      if (isConvention(context.corpus, { file: page.path, kind, path: partsOf(link).path })) {
        yield { line, subject, message: WHY_CONVENTION, notChecked: true };
        continue;
      }
      const what = kind === "image" || kind === "src" ? "The file" : "The link target";
      const fault = target.hint ? `is not on the site. ${target.hint}` : "does not exist.";
      const isHost = kind !== "name" && HOST.test(subject);
      const suggestion = isHost ? `https://${written}` : target.suggestion;
      const to = suggestion?.replaceAll(" ", "%20");
      const isSure = to !== undefined && (isHost || isSoleTarget(page, { ...link, url: to }, written, context));
      yield {
        line,
        subject,
        cause: subject,
        replacement: isSure ? { from: written, to } : undefined,
        message: `${what} ${quoted(written)} ${fault}${suggesting(suggestion)}`,
      };
    }
    yield* brokenIncludes(page, context);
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

function* brokenIncludes({ path }: Page, context: Context): Iterable<Omit<Report, "path">> {
  const { corpus, tree } = context;
  const site = corpus.siteOf(path);
  const seen = new Set<string>();
  for (const include of corpus.includesOf(path)) {
    const { syntax, written, file, line, isInCode, part, select } = include;
    const isLive =
      syntax === site?.includes ||
      (syntax === "mdx" && site?.syntax(path) === "mdx" && /^(\.|\/|@site\/)/.test(written));
    const subject = file === undefined ? written : `${written}:${part}`;
    // Most generators expand an include even in code, which is how they show a source file.
    if (!isLive || (isInCode && /^(VitePress|GitBook|Docsify)$/.test(site?.generator ?? "")) || seen.has(subject))
      continue;
    seen.add(subject);
    if (file === undefined) {
      const why = whyUnsure(include, path, context);
      yield why
        ? { line, subject, message: why, notChecked: true }
        : { line, subject, cause: written, message: `The included file ${quoted(written)} does not exist.` };
    } else if (part && tree.read(file).ok && select?.(tree.text(file)) === undefined)
      yield {
        line,
        subject,
        cause: file,
        message: `The included file ${quoted(written)} has no part ${quoted(part)}.`,
      };
  }
}

function whyUnsure(include: Include, page: string, { corpus, tree }: Context): string | undefined {
  const { syntax, written } = include;
  // Sphinx reads the includes of an included file from the page that it is in.
  const mayStartElsewhere = syntax === "mkdocs" || (syntax === "rst" && corpus.isPartial(page));
  if (
    mayStartElsewhere &&
    tree.named(nameOf(written)).some((other) => `/${other}`.endsWith(`/${written.replace(/^(\.*\/)+/, "")}`))
  )
    return "the snippet may come from another base path";
  if (isConvention(corpus, { file: page, kind: "include", path: written })) return WHY_CONVENTION;
  return corpus.whyMayExist(include, corpus.siteOf(page));
}
