import { isSecretFile, isShipped, reasonToSkip } from "../code/file-kinds.js";
import { constantsIn } from "../code/sets/constants.js";
import { type CodeSet, canHoldSets, isData, type Member, setsOf } from "../code/sets/index.js";
import { cached, groupBy } from "../common/collections.js";
import type { Pace } from "../common/pace.js";
import { lazy, shared } from "../common/sharing.js";
import { squash } from "../common/text.js";
import { isPagePath } from "../docs/pages.js";
import type { Citation } from "../findings/finding.js";
import { redact } from "../repos/redact.js";
import { type Family, familiesWithPrefix, familyInFolder, stemOf } from "./families.js";
import type { Comparison, Snapshot } from "./input.js";
import { isManPage } from "./lists/other-formats.js";
import { coreOf, idOf, patternOf, subjectOf, wordsOf } from "./spelling.js";

const TOKEN = /[A-Za-z]\w*(?:-\w+)*/g;
const DECLARED = /\b(?:class|def|interface|struct|type|function|fn|func|enum) (\w+)|\n(\w+):/g;
const MAX_QUOTE_LENGTH = 200;
const NOT_TEXT =
  /\.(png|jpe?g|gif|svg|ico|web[pm]|mp[34]|pdf|zip|gz|jar|woff2?|[to]tf|wasm|parquet|lock|map|ipynb|html?)$/i;

export interface SourceFile {
  tree: Snapshot;
  path: string;
  text: string;
}

interface Constant {
  member: Member;
  file: SourceFile;
}

/** The product's source files, searched as text so that only those that can hold a list are parsed. */
export class SourceIndex {
  readonly files: SourceFile[] = [];
  private readonly holders = new Map<string, SourceFile[]>();
  private readonly sets = new Map<SourceFile, Promise<CodeSet[]>>();
  private readonly families = new Map<string, Family[]>();
  private readonly byStem = lazy(() => groupBy(this.files, (file) => squash(stemOf(file))));
  private readonly constants = lazy(() => {
    const code = this.files.filter(({ path }) => !isData(path));
    const all = code.flatMap((file) => constantsIn(file.text).map((member) => ({ member, file })));
    return groupBy(all, ({ member }) => squash(member.name));
  });
  private readonly declared = new Map<SourceFile, Set<string>>();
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

  /** The ids of the types, functions, top-level keys and package that a file seems to declare, without parsing it. */
  namesDeclaredIn(file: SourceFile): Set<string> {
    return cached(this.declared, file, () => {
      const names = [...file.text.matchAll(DECLARED)].map((match) => match[1] ?? match[2] ?? "");
      return new Set(
        [...names, ...(/\w+(?=\/__init__\.py$)/.exec(file.path) ?? [])].flatMap((name) => [
          squash(name),
          subjectOf(name),
        ]),
      );
    });
  }

  familiesWithPrefix(prefix: string): Family[] {
    return cached(this.families, prefix, () => familiesWithPrefix(prefix, this.files));
  }

  /** The folder with the most files that are named after `ids`, if it has `least` of them. */
  folderWith(ids: string[], least: number): Family[] {
    const named = groupBy(
      ids.flatMap((id) => this.byStem().get(id) ?? []),
      folderOf,
    );
    const [folder, files = []] = [...named].sort((a, b) => b[1].length - a[1].length)[0] ?? [];
    if (!folder || files.length < least) return [];
    return cached(this.families, folder, () => [
      familyInFolder(this.files.filter((file) => folderOf(file) === folder)),
    ]);
  }

  /** The literal that a constant such as `Limits.DEFAULT_SIZE` stands for, when all files that have it agree. */
  valueOfConstant(reference: string): string | undefined {
    const name = /^(?:\w+(?:\.|::))*(\w+)$/.exec(reference)?.[1] ?? "";
    const found = this.constants()
      .get(squash(name))
      ?.filter(({ member }) => member.name === name);
    return agreed(found)?.member.value;
  }

  /** The constant `DEFAULT_SIZE` of the setting `size`. For a name of one word, only in the setting's own file. */
  defaultConstantOf(name: string, home: SourceFile): Constant | undefined {
    const found = [`default${idOf(name)}`, `${idOf(name)}default`].flatMap((id) => this.constants().get(id) ?? []);
    return agreed(found.filter(({ file }) => file === home || (file.tree === home.tree && wordsOf(name).length > 1)));
  }

  /** Whether any file but a page has the words of a name in a row: a test, a template or generated code will do. */
  hasAnywhere(name: string): boolean {
    const pattern = patternOf(name);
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

function agreed(constants: Constant[] = []): Constant | undefined {
  return constants.every(({ member }) => member.value === constants[0]?.member.value) ? constants[0] : undefined;
}

function folderOf({ tree, path }: SourceFile): string {
  return `${tree.name}/${path.slice(0, path.lastIndexOf("/") + 1)}`;
}
