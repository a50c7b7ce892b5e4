import vm from "node:vm";
import { createPace } from "../common/pace.js";
import { lazy } from "../common/sharing.js";
import { squash } from "../common/text.js";
import { anyStyleOf } from "../common/words.js";
import type { CodeFile } from "./code-file.js";
import type { LineKind } from "./line-kinds.js";
import { type CodeSymbol, DEFINITION, flatten, outlineByIndentation } from "./outline.js";

const BATCH_BYTES = 500_000;
const BATCH_MS = 3000;
const SEARCH_MS = 20_000;
/** Each costs a parse. */
const MAX_DEFINING_FILES = 24;

export interface Hits {
  file: CodeFile;
  lines: number[];
}

export interface Definition {
  file: CodeFile;
  /** With its owners, such as `Table.search`. */
  name: string;
  symbol: CodeSymbol;
}

/** The lines of the given kinds that match. A pattern that takes too long ends the search with what it has. */
export async function search(
  files: Iterable<CodeFile>,
  pattern: RegExp,
  kinds: readonly LineKind[],
): Promise<{ hits: Hits[]; isComplete: boolean }> {
  const hits: Hits[] = [];
  const scan = (file: CodeFile): void => {
    if (!file.peek((text) => pattern.test(text))) return;
    const lines = file.lines.flatMap((line, row) =>
      pattern.test(line) && kinds.includes(file.kinds[row] as LineKind) ? row + 1 : [],
    );
    if (lines.length > 0) hits.push({ file, lines });
  };
  const pace = createPace();
  const deadline = Date.now() + SEARCH_MS;
  for (const batch of batchesOf(files)) {
    await pace();
    if (Date.now() > deadline || !endsInTime(() => batch.forEach(scan))) return { hits, isComplete: false };
  }
  return { hits, isComplete: true };
}

/** Matches a name as a whole word, in any case style. */
export function namePattern(name: string): RegExp {
  return new RegExp(`(?<![a-z0-9])${anyStyleOf(name)}(?![a-z0-9])`, "i");
}

/** Where `name` is defined. It may carry its owner, as in `Table.search` or `Table::search`. */
export async function findDefinitions(files: Iterable<CodeFile>, name: string): Promise<Definition[]> {
  const parts = name
    .replace(/\(.*/, "")
    .split(/\.|::|#/)
    .filter(squash);
  const [last, owner] = [parts.at(-1), parts.at(-2)];
  if (last === undefined) return [];
  const pattern = namePattern(last);
  const { hits } = await search(files, pattern, ["code"]);
  const isNamed = (name: string | undefined): boolean => squash(name ?? "") === squash(last);
  const declares = ({ file, lines }: Hits): boolean =>
    lines.some((line) =>
      isNamed(
        DEFINITION.exec(file.lines[line - 1]?.slice(0, 400) ?? "")
          ?.slice(1)
          .find(Boolean),
      ),
    );
  const likeliest = [...hits.filter(declares), ...hits.filter((one) => !declares(one))].slice(0, MAX_DEFINING_FILES);

  const found: Definition[] = [];
  for (const one of likeliest) {
    const { file } = one;
    const named = (outline: CodeSymbol[]): Definition[] =>
      [...flatten(outline)].flatMap(([name, symbol]) => (isNamed(symbol.name) ? { file, name, symbol } : []));
    const parsed = named(await file.outline());
    // Grammars list nothing that is declared inside a function.
    found.push(
      ...(parsed.length === 0 && declares(one) ? named(outlineByIndentation(file, 1, file.lines.length)) : parsed),
    );
  }
  const owned = narrowed(found, ({ name }) => owner !== undefined && name.split(".").slice(0, -1).includes(owner));
  return narrowed(owned, ({ symbol }) => symbol.name === last);
}

/** Those that pass, or all when none does. */
function narrowed<Item>(items: Item[], passes: (item: Item) => boolean): Item[] {
  return items.some(passes) ? items.filter(passes) : items;
}

function* batchesOf(files: Iterable<CodeFile>): Generator<CodeFile[]> {
  let batch: CodeFile[] = [];
  let bytes = 0;
  for (const file of files) {
    batch.push(file);
    bytes += file.size + 2000;
    if (bytes < BATCH_BYTES) continue;
    yield batch;
    batch = [];
    bytes = 0;
  }
  yield batch;
}

const sandbox = lazy(() => vm.createContext({}));

/** Only V8's own watchdog can stop a regular expression that is backtracking. */
function endsInTime(work: () => void): boolean {
  try {
    vm.runInContext("work()", Object.assign(sandbox(), { work }), { timeout: BATCH_MS });
    return true;
  } catch (error) {
    // It comes from the sandbox, so it is no instance of our `Error`.
    if ((error as { code?: string }).code === "ERR_SCRIPT_EXECUTION_TIMEOUT") return false;
    throw error;
  }
}
