import { isForeign } from "../../docs/pages.js";
import { isTestPath } from "../../evidence/extract/index.js";
import { languageOf } from "../../evidence/languages/index.js";

/** What a file is to a page. Each role has its own few places in a page's sources. */
export type Role = "product" | "test" | "sample";

const UNPARSED_CODE = /\.(kts?|scala|swift|dart|exs?|erl|hs|ml|clj|lua|zig|nim|jl|r|pl|sh|ps1|vue|svelte|astro|tf)$/i;
const SCHEMA =
  /\.(proto|graphql|gql|thrift)$|(^|[/._-])(schemas?|openapi|swagger|action|values|defaults?)([/._-][^/]*)?\.(json|ya?ml|toml)$/i;
const SAMPLE = /(^|\/)(_?examples?|samples?|demos?|snippets|docs?[-_]src|cookbook|recipes|tutorials?)\//i;
const DATA = /(^|\/)(testdata|test[_-]data|(__)?(fixtures?|snapshots?|mocks)(__)?)\//i;
/** What builds, measures or presents the product. */
const TOOLING =
  /(^|\/)(\.|bench(es|marks?)?\/|fuzz\/)|^(scripts?|tools|ci|hack|build|xtask|docs?|www|website|site)\/|(^|\/)(setup\.py|build\.rs|[\w-]+\.config\.[cm]?[jt]s)$/i;

/** Undefined for a file that is never proposed as a source. */
export function roleOf(path: string): Role | undefined {
  const isCode = languageOf(path) !== undefined || UNPARSED_CODE.test(path);
  if (isTestPath(path)) {
    const isOwn = !DATA.test(path) && !isForeign(path.replace(/(^|\/)_*(tests?|e2e)_*(?=\/)/gi, ""));
    return isCode && isOwn && !/(^|\/)\./.test(path) ? "test" : undefined;
  }
  if (isForeign(path)) return undefined;
  // `com/example/` is a package, not a folder of samples.
  if (SAMPLE.test(path.replace(/\/src\/main\/.*/, "/"))) return isCode ? "sample" : undefined;
  if (SCHEMA.test(path)) return /(^|\/)\./.test(path) ? undefined : "product";
  return isCode && !TOOLING.test(path) ? "product" : undefined;
}
