import { isShipped, isTestPath } from "../code/file-kinds.js";
import { languageOf } from "../code/languages/index.js";

const SAMPLE =
  /(^|\/)(_*(examples?|samples?|demos?|fixtures?|snapshots?|templates?|playgrounds?|bench(es|marks?)?|test[_-]?(data|cases|files|projects))_*|[\w.]+[_.-](examples?|samples?|fixtures|tests?))\//i;
const FOREIGN = /(^|\/)(_?vendor(ed)?|third[_-]?party|3rd[_-]?party|externals?|deps|node_modules|\.yarn)\//i;
const TESTS = /^t\/|(^|\/)(unit|integration|functional)[_-]?tests?\//i;
const WITHOUT_GRAMMAR = /\.(kt|swift|scala|dart|exs?|erl|hs|clj|lua|zig|fs|vb|groovy|ml|jl|p[lm]|mm?|vue|svelte)$/;
const BUILT = /(^|\/)(dist|generated|__generated__|site-packages)\//;

/** Tests, examples, fixtures and other people's code, where an odd file is there on purpose. */
export function isExhibit(path: string): boolean {
  // `com/example/` is a package's name.
  return (
    isTestPath(path) ||
    TESTS.test(path) ||
    SAMPLE.test(path.replace(/\/(com|org)\/example\//, "/")) ||
    FOREIGN.test(path)
  );
}

/** Source that the project's own people write and ship, in a language that we can parse. */
export function isOwnSource(path: string): boolean {
  return languageOf(path) !== undefined && isOwn(path);
}

/** The same in another language. A model can read it, but most rules cannot. */
export function isUnparsedSource(path: string): boolean {
  return WITHOUT_GRAMMAR.test(path) && isOwn(path);
}

function isOwn(path: string): boolean {
  return isShipped(path) && !isExhibit(path) && !BUILT.test(path);
}
