import { isForeign } from "../docs/pages.js";
import { isBenchmark, isSample } from "../repos/folders.js";

const SOURCE = /\.([cm]?[jt]sx?|pyi?|rs|go|java|kt|scala|cs|rb|php|swift|c|cc|cpp|h|hpp|exs?|dart|lua|zig)$/;
const NOT_THE_PRODUCT =
  /(^|\/)(docs?|website|www|dist|build|tests?|specs?|scripts)\/|(^|\/)test_[^/]*$|[._-](test|test-d|tst|spec|min|bundle|pb)\.\w+$/i;

/** Whether a file is part of the product itself: no test, example or build output. */
export function isProductFile(file: string): boolean {
  return !NOT_THE_PRODUCT.test(file) && !isSample(file) && !isBenchmark(file) && !isForeign(file);
}

export function isSourceFile(file: string): boolean {
  return SOURCE.test(file) && isProductFile(file);
}
