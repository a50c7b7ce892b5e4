const VENDORED =
  /(^|\/)(node_modules|bower_components|site-packages|\.?venv|\.yarn|_?vendor(ed)?|(third|3rd)[_-]?party)\//i;
const SAMPLE = /(^|\/)_*(examples?|samples?|demos?|playgrounds?)_*\//i;
const BENCHMARK = /(^|\/)_*bench(es|marks?)?_*\//i;
const FIXTURE = /(^|\/)_*(fixtures?|snapshots?|test[_-]?data)_*\//i;

/** Whether a path leads through a folder of other people's code. */
export function isVendored(path: string): boolean {
  return VENDORED.test(path);
}

/** The same for a folder that shows how the product is used. */
export function isSample(path: string): boolean {
  // `com/example/` is a package's name.
  return SAMPLE.test(path) && SAMPLE.test(path.replace(/\/(com|org)\/example\//, "/"));
}

export function isBenchmark(path: string): boolean {
  return BENCHMARK.test(path);
}

/** The same for a folder of what tests read. */
export function isFixture(path: string): boolean {
  return FIXTURE.test(path);
}
