import { isTestPath } from "../../code/file-kinds.js";
import { languageOf } from "../../code/languages/index.js";
import { sum } from "../../common/collections.js";
import { isForeign, isPagePath } from "../../docs/pages.js";

/** What a file is to a page. Each role has its own few places in a page's sources. */
export type Role = "product" | "test" | "sample";

const UNPARSED_CODE = /\.(kts?|scala|swift|dart|exs?|erl|hs|ml|clj|lua|zig|nim|jl|r|pl|sh|ps1|vue|svelte|astro|tf)$/i;
const SCHEMA =
  /\.(proto|graphql|gql|thrift)$|(^|[/._-])(schemas?|openapi|swagger|action|values|defaults?)([/._-][^/]*)?\.(json|ya?ml|toml)$/i;
const SAMPLE = /(^|\/)(_?examples?|samples?|demos?|snippets|docs?[-_]src|cookbook|recipes|tutorials?)\//i;
const DATA = /(^|\/)(testdata|test[_-]data|(__)?(fixtures?|snapshots?|mocks)(__)?)\//i;
/** What builds, measures or presents the product. */
const TOOLING =
  /(^|\/)\.|(^|[/.])_*(bench(es|marks?)?|fuzz|perf(ormance)?[-_]test\w*)\/|^(scripts?|tools|ci|hack|perf|integration|build|build-?(logic|src)|xtask|docs?|www|website|site)\/|(^|\/)(setup\.py|module-info\.java|[^/]*\.gradle\.kts|[\w-]+\.config\.[cm]?[jt]s)$|^(?!(.*\/)?src\/)(.*\/)?build\.rs$/i;
/** What tests are made with. It says nothing of the product. */
const TEST_SUPPORT = /(^|\/)(conftest\.py$|((tests?|spec)\/(support|helpers?)|test(lib|utils?))\/)/;

/**
 * The files of each repository that a draft may propose. The code in a repository that is mostly pages, beside one
 * that is mostly code, only builds or illustrates those pages.
 */
export function rolesOf<Repo>(listings: ReadonlyMap<Repo, string[]>): Map<Repo, Map<string, Role>> {
  const repos = [...listings].map(([repo, files]) => {
    const roles = new Map<string, Role>();
    for (const path of files) {
      const role = roleOf(path);
      if (role) roles.set(path, role);
    }
    const code = sum(roles.values(), (role) => Number(role === "product"));
    return { repo, roles, isMostlyPages: files.filter(isPagePath).length > 3 * code };
  });
  for (const { roles, isMostlyPages } of repos.some((one) => !one.isMostlyPages) ? repos : [])
    for (const [path, role] of isMostlyPages ? roles : [])
      if (role === "product" && !isSchema(path)) roles.set(path, "sample");
  return new Map(repos.map(({ repo, roles }) => [repo, roles]));
}

export function isSchema(path: string): boolean {
  return SCHEMA.test(path);
}

/** Undefined for a file that is never proposed as a source. */
export function roleOf(path: string): Role | undefined {
  const isCode = languageOf(path) !== undefined || UNPARSED_CODE.test(path);
  if (TEST_SUPPORT.test(path)) return undefined;
  if (isTestPath(path)) {
    const isOwn = !DATA.test(path) && !isForeign(path.replace(/(^|\/)_*(tests?|e2e)_*(?=\/)/gi, ""));
    return isCode && isOwn && !/(^|\/)\./.test(path) ? "test" : undefined;
  }
  if (isForeign(path)) return undefined;
  // `com/example/` is a package, not a folder of samples.
  if (SAMPLE.test(path.replace(/\/src\/main\/.*/, "/"))) return isCode ? "sample" : undefined;
  if (isSchema(path)) return /(^|\/)\./.test(path) ? undefined : "product";
  return isCode && !TOOLING.test(path) ? "product" : undefined;
}
