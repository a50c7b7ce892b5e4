import { withoutClosingTests } from "../code/declared.js";
import { isSecretFile, isShipped, reasonToSkip } from "../code/file-kinds.js";
import { valuesOfConstant } from "../code/sets/constants.js";
import { type CodeSet, canHoldSets, isData, setsOf } from "../code/sets/index.js";
import { withoutComments } from "../code/sets/tokens.js";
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
import { coreOf, patternOf, subjectOf } from "./spelling.js";
import { readValue, type Value } from "./values.js";

const TOKEN = /[A-Za-z]\w*(?:-\w+)*/g;
const DECLARED = /\b(?:class|def|interface|struct|type|function|fn|func|enum) (\w+)|\n(\w+):/g;
/** A name in capitals, one with "default" in it, or a member of a type. */
const REFERENCE = /^(?:\w+(?:\.|::))*((?:[A-Z][A-Z\d_]+|\w*[dD]efault\w+|\w+Default|(?<=\.|::)[A-Z]\w+))(?:\(\))?$/;
const MAX_QUOTE_LENGTH = 200;
const NOT_TEXT =
  /\.(png|jpe?g|gif|svg|ico|web[pm]|mp[34]|pdf|zip|gz|jar|woff2?|[to]tf|wasm|parquet|lock|map|ipynb|html?)$/i;

export interface SourceFile {
  tree: Snapshot;
  path: string;
  text: string;
}

interface Definition {
  value: string;
  file: SourceFile;
}

/** The product's source files, searched as text so that only those that can hold a list are parsed. */
export class SourceIndex {
  readonly files: SourceFile[] = [];
  private readonly holders = new Map<string, SourceFile[]>();
  private readonly sets = new Map<SourceFile, Promise<CodeSet[]>>();
  private readonly families = new Map<string, Family[]>();
  private readonly byStem = lazy(() => groupBy(this.files, (file) => squash(stemOf(file))));
  private readonly code = new Map<SourceFile, string>();
  private readonly lines = new Map<SourceFile, string[]>();
  private readonly idsByToken = new Map<string, string[]>();
  private readonly definitions = new Map<string, Definition[]>();
  private readonly held = new Map<SourceFile, Set<string>>();
  private readonly declared = new Map<SourceFile, Set<string>>();
  private others: string[] | undefined;

  constructor(private readonly input: Comparison) {}

  /** Reads the files, and notes which of them have each of the `wanted` ids. */
  async search(wanted: Set<string>, pace: Pace): Promise<void> {
    for (const tree of this.input.trees) {
      for (const path of tree.paths.filter((path) => canHoldSets(path) && isShipped(path))) {
        await pace();
        const text = tree.read(path);
        if (text === undefined || reasonToSkip(path, text)) continue;
        const file = { tree, path, text: withoutClosingTests(text) };
        const held = new Set<string>();
        for (const token of new Set(file.text.match(TOKEN)))
          for (const id of cached(this.idsByToken, token, () => idsOf(token).filter((id) => wanted.has(id))))
            held.add(id);
        this.files.push(file);
        this.held.set(file, held);
        for (const id of held) cached(this.holders, id, () => []).push(file);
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

  has(file: SourceFile, id: string): boolean {
    return this.held.get(file)?.has(id) === true;
  }

  /** A file's text without its comments. */
  codeOf(file: SourceFile): string {
    return cached(this.code, file, () => withoutComments(file.path, file.text));
  }

  idsNear(file: SourceFile, line: number, distance: number): Set<string> {
    const lines = cached(this.lines, file, () => this.codeOf(file).split("\n"));
    const tokens =
      lines
        .slice(Math.max(0, line - 1 - distance), line + distance)
        .join(" ")
        .match(TOKEN) ?? [];
    return new Set(tokens.flatMap((token) => this.idsByToken.get(token) ?? []));
  }

  /** What an expression in a file stands for. A constant such as `Limits.DEFAULT_SIZE` is followed to its literal. */
  literalOf(expression: string, home: SourceFile, depth = 0): Value | undefined {
    const type = /^([A-Z]\w*)::default\(\)$/.exec(expression)?.[1];
    const variant = type && this.defaultVariantOf(type);
    if (variant) return readValue(`${type}::${variant}`);
    const name = isData(home.path) ? undefined : REFERENCE.exec(expression)?.[1];
    const all = name && depth < 2 ? cached(this.definitions, name, () => this.definitionsOf(name)) : [];
    const own = all.filter(({ file }) => file === home);
    const [first, ...others] = own.length > 0 ? own : all;
    if (!first) return readValue(expression, isData(home.path));
    return others.every(({ value }) => value === first.value)
      ? this.literalOf(first.value, first.file, depth + 1)
      : undefined;
  }

  /** Rust marks the variant that `Mode::default()` gives. */
  private defaultVariantOf(type: string): string | undefined {
    const marked = new RegExp(String.raw`\benum ${type} \{[^}]*?#\[default\]\s*(?:(?://|#\[).*\s*)*(\w+)`);
    return this.files.flatMap(({ text }) => (text.includes(`enum ${type} `) ? (marked.exec(text)?.[1] ?? []) : []))[0];
  }

  private definitionsOf(name: string): Definition[] {
    return this.files
      .filter(({ path, text }) => text.includes(name) && !isData(path))
      .flatMap((file) => valuesOfConstant(name, file.text).map((value) => ({ value, file })));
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

/** `getMaxSize` and `DEFAULT_MAX_SIZE` are about `max_size` too. */
function idsOf(token: string): string[] {
  const id = squash(token);
  return [id, coreOf(token), id.replace(/^default|default$/, "")];
}

function folderOf({ tree, path }: SourceFile): string {
  return `${tree.name}/${path.slice(0, path.lastIndexOf("/") + 1)}`;
}

export function folderIdOf({ path }: SourceFile): string {
  return squash(path.split("/").at(-2) ?? "");
}
