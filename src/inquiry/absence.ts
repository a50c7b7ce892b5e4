import type { CodeFile, FileRef } from "../code/code-file.js";
import { type Codebase, isOnShelf } from "../code/codebase.js";
import { CODE, linesIn } from "../code/excerpt.js";
import { type Definition, findDefinitions, namePattern, search } from "../code/search.js";
import { squash } from "../common/text.js";
import type { Citation } from "../findings/finding.js";

/** A parameter that takes any keyword, or a field that stands for those of another struct. */
const OPEN_ENDED = /[(,]\s*\*\*\w+\s*[:,)]|\bflatten\b/;

/** That `name` is not in `within`: a symbol, a file, a dotted module, or (if empty) any source file. */
export interface Absence {
  name: string;
  within: string;
}

/** `objection` is a sentence. `place` is where the name would have to be. */
export type Proof = { objection: string } | { place?: Citation };

/** Searches for what a model says does not exist. `isWhole` says that all the product's code is on disk. */
export async function proveAbsent(codebase: Codebase, claim: Absence, isWhole: boolean): Promise<Proof> {
  const { name, within } = split(claim);
  if (!squash(name)) return { objection: "It does not say which name is absent." };
  const pattern = namePattern(name);
  const sources = codebase.find("").filter(({ path }) => isOnShelf(path, "code"));
  const found = (file: FileRef, line = 1): Proof => ({
    objection: `The code does have ${name}: ${codebase.label(file)}:${line}.`,
  });

  const module = within === "" ? sources : sources.filter(({ path }) => isInModule(path, within));
  // A function may share its module's name, and then either may have what is looked for.
  const definitions =
    within === "" || module.some(({ path }) => path === within)
      ? []
      : await findDefinitions(codebase.files(sources), within);
  for (const { file, symbol } of definitions) {
    const lines = linesIn(file, symbol, CODE);
    const textOf = (line: number): string => file.lines[line - 1] as string;
    const line = lines.find((line) => pattern.test(textOf(line)));
    if (line !== undefined) return found(file, line);
  }
  // What a type inherits, or a function passes on, is declared elsewhere: then only a wider search is proof.
  const [first] = definitions;
  const place = first && citationAt(first.file, linesIn(first.file, first.symbol, CODE)[0] ?? first.symbol.from);
  const isOpen = !definitions.every(isClosed);
  // The code that is away may have a definition of the same name, or a part of the module.
  const provenIf = (isSearched: boolean): Proof =>
    isSearched && isWhole ? { place } : { objection: "Not all of the code could be searched." };
  if (first && !isOpen && module.length === 0) return provenIf(true);
  if (within !== "" && !first && module.length === 0) return { objection: `No ${within} was found to search in.` };

  const searched = isOpen ? sources : module;
  const named = searched.find(({ path }) =>
    path
      .split(/[/.]/)
      .slice(0, -1)
      .some((part) => squash(part) === squash(name)),
  );
  if (named) return found(named);
  const { hits, isComplete } = await search(codebase.files(searched), pattern, CODE);
  if (hits[0]) return found(hits[0].file, hits[0].lines[0]);
  return provenIf(isComplete && searched.length > 0);
}

/** `pkg.sub.name` says where to look by itself. */
function split({ name, within }: Absence): Absence {
  const parts = name
    .replace(/\(.*|`/g, "")
    .trim()
    .split(/\.|::|\//);
  return {
    name: parts.at(-1) ?? "",
    within: within.trim().replace(/^[\w.-]+:(?!:)/, "") || parts.slice(0, -1).join("."),
  };
}

function isInModule(path: string, module: string): boolean {
  const folder = `/${module.replace(/\.|::/g, "/")}`;
  return path === module || `/${path}`.includes(`${folder}/`) || `/${path}`.includes(`${folder}.`);
}

/** A function whose own text names every parameter that it takes, or a part of a Rust type, which inherits nothing. */
function isClosed({ file, symbol }: Definition): boolean {
  const text = file.lines.slice(symbol.from - 1, symbol.to).join("\n");
  const keyword = file.path.endsWith(".rs") ? "fn|struct|impl.*" : "def|fun";
  return new RegExp(`\\b(${keyword}) ${symbol.name.replace(/\W/g, "")}\\b`).test(text) && !OPEN_ENDED.test(text);
}

function citationAt({ repo, path, lines }: CodeFile, line: number): Citation {
  return { repo, path, line, quote: lines[line - 1]?.trim() ?? "" };
}
