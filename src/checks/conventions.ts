import { groupBy } from "../common/collections.js";
import type { Corpus, ResolvedLink } from "../docs/corpus.js";
import { partsOf } from "../docs/links.js";
import { isPagePath } from "../docs/pages.js";
import { nameOf } from "../docs/tree.js";

const MIN_TARGETS = 8;
const MIN_PAGES = 3;
const MIN_SHARE = 0.75;

const conventions = new WeakMap<Corpus, Set<string>>();

/**
 * Whether nearly all links of this form fail, on several pages of one site. Its authors would have noticed, so it is
 * likelier that something which we do not run makes them work.
 */
export function isConvention(corpus: Corpus, file: string, link: ResolvedLink): boolean {
  const { path } = partsOf(link);
  // No build finds a source file that is nowhere.
  if (isPagePath(path) && corpus.tree.named(nameOf(path)).length === 0) return false;
  const forms = conventions.get(corpus) ?? failingForms(corpus);
  conventions.set(corpus, forms);
  return forms.has(formOf(corpus, file, link));
}

function failingForms(corpus: Corpus): Set<string> {
  const links = corpus.files.flatMap((file) =>
    corpus.linksOf(file).flatMap((link) => (link.url.startsWith("#") ? [] : { file, link })),
  );
  const failing = [...groupBy(links, ({ file, link }) => formOf(corpus, file, link))].filter(([, alike]) => {
    const dead = alike.filter(({ link }) => link.target.kind === "missing");
    return (
      dead.length >= alike.length * MIN_SHARE &&
      new Set(dead.map(({ link }) => partsOf(link).path)).size >= MIN_TARGETS &&
      new Set(dead.map(({ file }) => file)).size >= MIN_PAGES
    );
  });
  return new Set(failing.map(([form]) => form));
}

/** Its site, its kind, how it starts and what it ends in. Without a generator, a top folder stands for the site. */
function formOf(corpus: Corpus, file: string, link: ResolvedLink): string {
  const { path } = partsOf(link);
  const ending = /\.(png|jpe?g|gif|svg|webp)$/i.test(path) ? "picture" : /\.[a-z]{2,4}$/.exec(path)?.[0];
  const site = corpus.siteOf(file)?.config ?? /^.*?\//.exec(file)?.[0];
  return [site, link.kind, /^(\/|[a-z-]+:)/.exec(path)?.[0], ending].join(" ");
}
