import { isSecretFile, isShipped, reasonToSkip } from "../code/file-kinds.js";
import { type CodeSet, canHoldSets, setsOf } from "../code/sets/index.js";
import { cached } from "../common/collections.js";
import type { Pace } from "../common/pace.js";
import { shared } from "../common/sharing.js";
import { squash } from "../common/text.js";
import { isPagePath } from "../docs/pages.js";
import type { Citation } from "../findings/finding.js";
import { redact } from "../repos/redact.js";
import type { Comparison, Snapshot } from "./input.js";
import { isManPage } from "./lists/other-formats.js";
import { coreOf, wordsOf } from "./spelling.js";

const TOKEN = /[A-Za-z]\w*(?:-\w+)*/g;
const MAX_QUOTE_LENGTH = 200;
const NOT_TEXT =
  /\.(png|jpe?g|gif|svg|ico|web[pm]|mp[34]|pdf|zip|gz|jar|woff2?|[to]tf|wasm|parquet|lock|map|ipynb|html?)$/i;

export interface SourceFile {
  tree: Snapshot;
  path: string;
  text: string;
}

/** The product's source files, searched as text so that only those that can hold a list are parsed. */
export class SourceIndex {
  readonly files: SourceFile[] = [];
  private readonly holders = new Map<string, SourceFile[]>();
  private readonly sets = new Map<SourceFile, Promise<CodeSet[]>>();
  private others: string[] | undefined;

  constructor(private readonly input: Comparison) {}

  /** Reads the files, and notes which of them have each of the `wanted` ids. */
  async search(wanted: Set<string>, pace: Pace): Promise<void> {
    const idsOf = new Map<string, string[]>();
    for (const tree of this.input.trees) {
      for (const path of tree.paths.filter((path) => canHoldSets(path) && isShipped(path))) {
        await pace();
        const text = tree.read(path);
        if (text === undefined || reasonToSkip(path, text)) continue;
        const file = { tree, path, text };
        this.files.push(file);
        for (const token of new Set(text.match(TOKEN))) {
          for (const id of cached(idsOf, token, () => [squash(token), coreOf(token)].filter((id) => wanted.has(id)))) {
            const files = cached(this.holders, id, () => []);
            if (files.at(-1) !== file) files.push(file);
          }
        }
      }
    }
  }

  filesWith(id: string): SourceFile[] {
    return this.holders.get(id) ?? [];
  }

  setsIn(file: SourceFile): Promise<CodeSet[]> {
    return shared(this.sets, file, () => (this.input.setsOf ?? setsOf)(file.path, file.text));
  }

  /** Whether any file but a page has the words of a name in a row: a test, a template or generated code will do. */
  hasAnywhere(name: string): boolean {
    const pattern = new RegExp(wordsOf(name).join("[-_.]?"), "i");
    if (this.files.some(({ text }) => pattern.test(text))) return true;
    this.others ??= this.input.trees.flatMap((tree) => {
      const searched = new Set(this.files.flatMap((file) => (file.tree === tree ? file.path : [])));
      const isOther = (path: string): boolean =>
        !searched.has(path) && !NOT_TEXT.test(path) && ![isPagePath, isManPage, isSecretFile].some((is) => is(path));
      return tree.paths.filter(isOther).flatMap((path) => tree.read(path) ?? []);
    });
    return this.others.some((text) => pattern.test(text));
  }
}

export function cite({ tree, path, text }: SourceFile, line: number): Citation {
  const quote = redact(text.split("\n", line)[line - 1] ?? "").trim();
  return { repo: tree.name, path, line, quote: quote.slice(0, MAX_QUOTE_LENGTH) };
}
