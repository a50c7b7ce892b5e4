import { isShipped, isTestPath } from "../code/file-kinds.js";
import { languageOf } from "../code/languages/index.js";
import { isBenchmark, isFixture, isSample, isVendored } from "../repos/folders.js";

const EXHIBIT =
  /^t\/|(^|\/)(_*(templates?|test[_-]?(cases|files|projects))_*|(unit|integration|functional)[_-]?tests?|[\w.]+[_.-](examples?|samples?|fixtures|tests?)|externals?|deps)\//i;
const WITHOUT_GRAMMAR = /\.(kt|swift|scala|dart|exs?|erl|hs|clj|lua|zig|fs|vb|groovy|ml|jl|p[lm]|mm?|vue|svelte)$/;
const BUILT = /(^|\/)(dist|generated|__generated__)\//;

/** Tests, examples, fixtures and other people's code, where an odd file is there on purpose. */
export function isExhibit(path: string): boolean {
  return EXHIBIT.test(path) || [isTestPath, isSample, isBenchmark, isFixture, isVendored].some((is) => is(path));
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
