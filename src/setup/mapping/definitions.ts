import type { CodeFile } from "../../code/code-file.js";
import { flatten } from "../../code/outline.js";
import { cached } from "../../common/collections.js";
import { squash } from "../../common/text.js";
import type { Evidence } from "../../evidence/index.js";
import type { Repo } from "../../workspace/workspace.js";

/** Flags, keys and variables are declared by a string or a symbol that is just their name. */
const NAMING_LITERAL = /["']-{0,2}([a-z][\w-]{2,80}|[A-Z][A-Z\d_]{2,80})(?:,\w+)*["']|(?<![:\w]):([a-z]\w{2,80})/g;
const IMPORT = /\b(import|from|require)[ (]["']/;

/** What files define. Each is parsed once, and the audit that follows finds its outline in the cache. */
export class Definitions {
  private readonly known = new Map<string, Promise<ReadonlySet<string>>>();

  constructor(private readonly evidence: Evidence) {}

  /** Squashed. Empty for a file that is no evidence, such as a generated one. */
  of(repo: Repo, path: string): Promise<ReadonlySet<string>> {
    return cached(this.known, `${repo.name}/${path}`, async () => {
      const file = this.evidence.tree(repo).file(path);
      return new Set("skipped" in file ? [] : (await definedIn(file)).map(squash));
    });
  }
}

async function definedIn(file: CodeFile): Promise<string[]> {
  const symbols = [...flatten(await file.outline())].flatMap(([, { name, to }]) =>
    file.kinds[to - 1] === "test" ? [] : name,
  );
  const code = file.lines.filter((line, row) => file.kinds[row] === "code" && !IMPORT.test(line)).join("\n");
  return [...symbols, ...Array.from(code.matchAll(NAMING_LITERAL), (match) => match[1] ?? match[2] ?? "")];
}
