// When nearly all links of one form fail, a site's authors would have noticed. It is likelier that something which we
// do not run makes them work.
import { groupBy } from "../common/collections.js";
import type { Corpus } from "../docs/corpus.js";
import { partsOf } from "../docs/links.js";
import type { Link } from "../docs/markdown/page.js";
import { isPagePath } from "../docs/pages.js";
import { nameOf } from "../docs/tree.js";

const MIN_TARGETS = 6;
const MIN_SHARE = 0.75;

export const WHY_CONVENTION = "most of its kind fail, so a build may make them work";

/** A link, an include or an entry of the navigation. */
interface Use {
  file: string;
  kind: Link["kind"] | "include";
  path: string;
}

const formsByCorpus = new WeakMap<Corpus, Set<string>>();

export function isConvention(corpus: Corpus, use: Use): boolean {
  // What GitHub does with the files at the root is known, and no build finds a source file that is nowhere.
  if (!use.file.includes("/") && corpus.siteOf(use.file)?.generator.startsWith("GitHub")) return false;
  if (isPagePath(use.path) && corpus.tree.named(nameOf(use.path.replace(/.*[:$]/, ""))).length === 0) return false;
  const forms = formsByCorpus.get(corpus) ?? failingForms(corpus);
  formsByCorpus.set(corpus, forms);
  return forms.has(formOf(corpus, use));
}

function failingForms(corpus: Corpus): Set<string> {
  const failing = [...groupBy(usesOf(corpus), (use) => formOf(corpus, use))].filter(([, alike]) => {
    const dead = alike.filter(({ isDead }) => isDead);
    return dead.length >= alike.length * MIN_SHARE && new Set(dead.map(({ path }) => path)).size >= MIN_TARGETS;
  });
  return new Set(failing.map(([form]) => form));
}

function* usesOf(corpus: Corpus): Iterable<Use & { isDead: boolean }> {
  for (const file of corpus.files) {
    for (const link of corpus.linksOf(file))
      if (!/^#[^/]/.test(link.url))
        yield { file, kind: link.kind, path: partsOf(link).path, isDead: link.target.kind === "missing" };
    for (const { written, file: found } of corpus.includesOf(file))
      yield { file, kind: "include", path: written, isDead: found === undefined };
  }
  for (const { file, written, target } of corpus.sites.flatMap(({ navigation }) => navigation))
    yield { file, kind: "entry", path: written, isDead: target.kind === "missing" };
}

/** Its site, its kind, how it starts and what it ends in. Without a generator, a top folder stands for the site. */
function formOf(corpus: Corpus, { file, kind, path }: Use): string {
  const start = /^[\w-]+:/.test(path) ? ":" : /^[/@~]/.exec(path)?.[0];
  const ending = /\.(png|jpe?g|gif|svg|webp)$/i.test(path) ? "picture" : /\.[a-z]{2,4}$/.exec(path)?.[0];
  const site = corpus.siteOf(file)?.config ?? /^.*?\//.exec(file)?.[0];
  return [site, kind, start, ending].join(" ");
}
