import { groupBy } from "../../common/collections.js";
import { isAgentNote, isHistory, isPaperwork, isReadme } from "../../docs/pages.js";
import type { Site } from "../../docs/sites/site.js";
import { folderOf, foldersAbove, isInside, join, nameOf } from "../../docs/tree.js";
import type { Context, Rule } from "../rule.js";

/** Folders of dated records and of examples, which are browsed. */
const RECORDS = /(^|\/)(plans?|specs?|adrs?|rfcs?|proposals?|decisions|examples)\//i;
const NOT_CURRENT = /\b(is|been|are) (now )?(deprecated|archived|moved|no longer)\b|\b(TBD|WIP|DRAFT)\b/i;
const MENU = /^_?(nav|toc|sidebar|menu|meta)\b.*\.(json|ya?ml|toml|[jt]s)$/i;

export const orphanPage: Rule = {
  id: "orphan-page",
  category: "links",
  severity: "low",
  tier: "note",
  level: "quick",
  summary: "No navigation entry or link leads to a page.",
  details:
    "A page is reached from the navigation, a README or another page that is reached. Partials, drafts, changelogs, blog posts, plans, pages marked as hidden and a folder that is mostly unlisted are left alone. Without a generator it looks only at docs folders.",
  fix: "Link the page, add it to the navigation, mark it as hidden, or delete it.",
  async *checkAll(context) {
    const reached = await reachedPages(context);
    for (const site of context.corpus.sites) {
      if ("why" in site.entryPages) {
        yield {
          path: site.config ?? site.pages[0] ?? "",
          line: 1,
          subject: site.generator,
          message: site.entryPages.why,
          notChecked: true,
        };
        continue;
      }
      // Without a README or an index there is nowhere for links to start.
      if (!site.config && !site.entryPages.some((page) => /^(readme|_?index|summary)\./i.test(nameOf(page)))) continue;
      const unreached = site.pages.filter((page) => !reached.has(page) && !context.corpus.isPartial(page));
      // Sphinx itself warns of every one.
      for (const path of site.generator === "Sphinx" ? unreached : outsideBrowsedFolders(site, unreached)) {
        if (isMeantToStandApart(path, site, context)) continue;
        const message = site.config
          ? "The page is not in the navigation, and no page there leads to it."
          : "No link leads to this page from a README.";
        yield { path, line: 1, subject: "", message };
      }
    }
  },
};

function isMeantToStandApart(page: string, site: Site, { corpus, tree }: Context): boolean {
  if (isReadme(page) || isAgentNote(page) || isHistory(page) || isPaperwork(page) || RECORDS.test(page)) return true;
  if (nameOf(page) === "SUMMARY.md" || NOT_CURRENT.test(tree.text(page).slice(0, 400))) return true;
  if (site.config) return false;
  // What lies beside a site was left out of it on purpose.
  if (corpus.sites.some(({ config }) => config && isInside(folderOf(page), config))) return true;
  // On GitHub, a name in capitals is meant to be seen in its folder. A menu is for a site that is built elsewhere.
  const hasMenu = foldersAbove(page).some((folder) => tree.namesIn(folder).some((name) => MENU.test(name)));
  return hasMenu || /^[A-Z\d_-]+\./.test(nameOf(page));
}

async function reachedPages(context: Context): Promise<Set<string>> {
  const { corpus, tree } = context;
  const reached = new Set(
    corpus.sites.flatMap(({ entryPages, pages, navigation }) => [
      ...("why" in entryPages ? pages : entryPages),
      ...navigation.flatMap(({ target }) => (target.kind === "page" ? target.path : [])),
    ]),
  );
  if (corpus.sites.every(({ pages }) => pages.every((page) => reached.has(page)))) return reached;
  const byFolder = groupBy(corpus.files, folderOf);
  // A set's iterator also visits what is added meanwhile.
  for (const file of reached) {
    await context.pause();
    for (const { url, target } of corpus.linksOf(file)) {
      if (target.kind === "page") reached.add(target.path);
      // GitHub lists the files of a folder.
      const folder =
        target.kind === "page" && /readme\.md$/i.test(target.path) && !/\.md\b|^#/i.test(url)
          ? folderOf(target.path)
          : target.kind === "other"
            ? target.path
            : undefined;
      if (folder && !corpus.siteOf(file)?.config) for (const page of byFolder.get(folder) ?? []) reached.add(page);
    }
    for (const include of corpus.includesOf(file))
      if (include.file && corpus.siteOf(include.file)) reached.add(include.file);
    const page = corpus.page(file);
    // Plain Markdown is also found by its path in the text, or by a full URL into the repository.
    for (const written of [
      ...(page?.spans.map(({ text }) => text) ?? []),
      ...(page?.links.map(({ url }) => url) ?? []),
    ]) {
      const path = written.split("#")[0] ?? "";
      if (!path.endsWith(".md")) continue;
      for (const other of tree.named(nameOf(path)))
        if (
          corpus.siteOf(other)?.generator === "GitHub" &&
          (`/${path}`.endsWith(`/${other}`) || join(folderOf(file), path) === other)
        )
          reached.add(other);
    }
  }
  return reached;
}

/** Where most pages of a folder have no link, readers browse it, or a site elsewhere lists them. */
function outsideBrowsedFolders(site: Site, orphans: string[]): string[] {
  const pages = groupBy(site.pages, folderOf);
  const docsRoot = (file: string): string => /^.*?(^|\/)(docs?|documentation|guides?|manual)\//i.exec(file)?.[0] ?? "";
  const [pagesByRoot, orphansByRoot] = [groupBy(site.pages, docsRoot), groupBy(orphans, docsRoot)];
  const isBrowsed = (unlinked: unknown[] = [], all: unknown[] = []): boolean =>
    unlinked.length >= 4 && unlinked.length * 2 > all.length;
  return [...groupBy(orphans, folderOf)]
    .flatMap(([folder, unlinked]) => (isBrowsed(unlinked, pages.get(folder)) ? [] : unlinked))
    .filter((page) => !isBrowsed(orphansByRoot.get(docsRoot(page)), pagesByRoot.get(docsRoot(page))));
}
