import type { CodeFile } from "../../code/code-file.js";
import { isTestPath } from "../../code/file-kinds.js";
import type { Package } from "../../code/packages/index.js";
import { groupBy } from "../../common/collections.js";
import { entriesAt, stringAt } from "../../docs/data.js";
import { folderOf, foldersAbove, join, nameOf, type Tree, within } from "../../docs/tree.js";
import { isFixture, isSample, isVendored } from "../../repos/folders.js";

export const SOURCE =
  /\.([cm]?[jt]sx?|py|go|rs|rb|php|java|kt|scala|cs|fs|swift|c|cc|cpp|vue|svelte|exs?|dart|lua|zig)$/;
const MAX_FOLDERS = 20;
const MAIN = /^(func main\(\)|(pub )?(async )?fn main\(\)|\s*public static void main\(|int main\()/;

export interface Folder {
  folder: string;
  /** From the folder. */
  largest: string[];
}

/** The folders of the source, opened as deep as a short table allows. */
export function foldersOf(sources: CodeFile[]): Folder[] {
  const at = (depth: number): Map<string, CodeFile[]> =>
    groupBy(sources, ({ path }) => folderOf(path).split("/").slice(0, depth).join("/"));
  let depth = 1;
  while (depth < 10 && (at(depth + 1).size <= MAX_FOLDERS || at(depth).size < 3)) depth++;
  return [...at(depth)]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([folder, files]) => ({
      folder,
      largest: files
        .toSorted((a, b) => b.size - a.size)
        .slice(0, 3)
        .map(({ path }) => within(folder, path)),
    }));
}

/** Where a program starts: the commands that packages install, and files with a main function. */
export function entryPointsOf(
  tree: Tree,
  packages: Package[],
  sources: CodeFile[],
): { start: string; command?: string; file: string }[] {
  const installed = packages.flatMap(({ file, name = "" }) => {
    const data = /(package\.json|pyproject\.toml)$/.test(file) ? tree.data(file) : undefined;
    const sole = stringAt(data, "bin");
    const bins: [string, unknown][] = sole ? [[nameOf(name), sole]] : entriesAt(data, "bin");
    return [
      ...bins.map(([command, target]) => ({ command, start: join(folderOf(file), String(target)), file })),
      ...entriesAt(data, "project", "scripts").map(([command, target]) => ({ command, start: String(target), file })),
    ];
  });
  const hasMain = (file: CodeFile): boolean =>
    file.path.endsWith("/__main__.py") ||
    (file.peek((text) => text.includes(" main(")) &&
      file.lines.some((line, row) => MAIN.test(line) && file.kinds[row] === "code"));
  return [...installed, ...sources.filter(hasMain).map(({ path }) => ({ start: path, file: path }))];
}

/** The outermost folders that hold tests, each with a test to copy from. */
export function testFoldersOf(tree: Tree): { folder: string; file: string }[] {
  const tests = tree.files.filter(
    (file) =>
      SOURCE.test(file) &&
      isTestPath(file) &&
      !/(^|\/)\./.test(file) &&
      ![isVendored, isFixture, isSample].some((is) => is(file)),
  );
  const homeOf = (file: string): string =>
    foldersAbove(file).findLast((folder) => isTestPath(`${folder}/`)) ??
    folderOf(file).split("/").slice(0, 2).join("/");
  return [...groupBy(tests, homeOf)].flatMap(([folder, files]) => {
    const named = files.find(
      (file) => isTestPath(nameOf(file).replace("_spec", "_test")) && !/conftest|helper/.test(file),
    );
    const file =
      named ?? files.find((each) => !/helper|setup|conftest|util|support|__init__|bootstrap|common/i.test(each));
    return file === undefined ? [] : { folder, file };
  });
}
