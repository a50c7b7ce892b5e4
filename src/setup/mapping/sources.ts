import { isTestPath } from "../../code/file-kinds.js";
import { languageOf } from "../../code/languages/index.js";
import { isForeign, isPagePath } from "../../docs/pages.js";
import { isSample } from "../../repos/folders.js";

const UNPARSED_CODE = /\.(kts?|scala|swift|dart|exs?|erl|hs|ml|clj|lua|zig|nim|jl|r|pl|sh|ps1|vue|svelte|astro|tf)$/i;
const SCHEMA =
  /\.(proto|graphql|gql|thrift)$|(^|[/._-])(schemas?|openapi|swagger|action|values|defaults?)([/._-][^/]*)?\.(json|ya?ml|toml)$/i;
const HIDDEN = /(^|\/)\./;
const SAMPLE = /(^|\/)(snippets|docs?[-_]src|cookbook|recipes|tutorials?)\/|-examples?\//i;
/** What builds, measures or presents the product. */
const TOOLING =
  /(^|[/.-])_*(bench(es|marks?)?|fuzz|perf(ormance)?[-_]test\w*|e2e|test(lib|utils?))\/|(^|\/)(scripts|completions?)\/|^(script|contrib|tools|ci|hack|perf|integration|build|build-?(logic|src)|xtask|docs?|www|website|site)\/|(^|\/)(setup\.py|module-info\.java|[^/]*\.gradle\.kts|[\w-]+\.config\.[cm]?[jt]s)$|^(?!(.*\/)?src\/)(.*\/)?build\.rs$/i;

/** Whether a file is the product's own code or schema, and so can be what a page is about. */
export function isSource(path: string): boolean {
  // Below `src/main`, folders are the names of packages.
  const outer = path.replace(/\/src\/main\/.*/, "/");
  if (HIDDEN.test(path) || isTestPath(path) || isForeign(path) || isSample(outer) || SAMPLE.test(outer)) return false;
  return SCHEMA.test(path) || ((languageOf(path) !== undefined || UNPARSED_CODE.test(path)) && !TOOLING.test(path));
}

/** Each repository's sources. The code in one that is mostly pages, beside one that is not, only builds those pages. */
export function sourcesOf<Repo>(listings: ReadonlyMap<Repo, string[]>): { repo: Repo; path: string }[] {
  const repos = [...listings].map(([repo, files]) => {
    const paths = files.filter(isSource);
    return { repo, paths, isSite: files.filter(isPagePath).length > 3 * paths.length };
  });
  const hasCodeRepo = repos.some(({ isSite }) => !isSite);
  return repos.flatMap(({ repo, paths, isSite }) =>
    paths.flatMap((path) => (isSite && hasCodeRepo && !SCHEMA.test(path) ? [] : { repo, path })),
  );
}
