import { quoted } from "../../checks/rule.js";
import { isTestPath } from "../../code/file-kinds.js";
import { extensionOf, languageOf } from "../../code/languages/index.js";
import { groupBy } from "../../common/collections.js";
import { folderOf, foldersAbove, nameOf } from "../../docs/tree.js";
import type { Report, Rule } from "../rule.js";

/** A habit is what at least this many names do, with at most one in ten against it. */
const MIN_FOLLOWERS = 9;
/** PascalCase is left out: it marks a class or a component among files of any style. */
const STYLES = {
  "kebab-case": /^[a-z\d]+(-[a-z\d]+)+$/,
  snake_case: /^[a-z\d]+(_[a-z\d]+)+$/,
  camelCase: /^[a-z]{2,}([A-Z][a-z\d]+)+$/,
};
const TEST_STYLES = {
  "`*.test.*`": /\.test\.\w+$/,
  "`*.spec.*`": /\.spec\.\w+$/,
  "`test_*`": /^test_\w+\.py$/,
  "`*_test`": /^(?!test_)\w+_test\.py$/,
};

export const oddName: Rule = {
  id: "odd-name",
  domain: "structure",
  severity: "low",
  tier: "note",
  effort: "small",
  summary: "A file, folder or test is named against the habit of nine in ten of its neighbours.",
  fix: "Rename it.",
  *checkAll({ files, modules }) {
    const sources = [...modules.keys()];
    const kin = (file: string): string => `${folderOf(file)}/${extensionOf(file)}`;
    // In Go, `_linux` is a build constraint.
    yield* strays(
      "files",
      sources.filter((file) => !file.endsWith(".go")),
      kin,
      STYLES,
      (file) => nameOf(file).split(".")[0] ?? "",
    );
    yield* strays(
      "tests",
      files.filter((file) => isTestPath(file) && languageOf(file)),
      kin,
      TEST_STYLES,
      nameOf,
    );
    const firstIn = new Map(
      sources.toReversed().flatMap((file) => foldersAbove(file).map((folder) => [folder, file] as const)),
    );
    for (const report of strays("folders", [...firstIn.keys()], folderOf, STYLES, nameOf))
      yield { ...report, path: firstIn.get(report.path) ?? report.path };
  },
};

function* strays(
  noun: string,
  paths: string[],
  groupOf: (path: string) => string,
  styles: Record<string, RegExp>,
  wordOf: (path: string) => string,
): Generator<Report> {
  for (const group of groupBy(paths, groupOf).values()) {
    const byStyle = groupBy(group, (path) => Object.entries(styles).find(([, style]) => style.test(wordOf(path)))?.[0]);
    byStyle.delete(undefined);
    const [habit, ...others] = [...byStyle].sort((a, b) => b[1].length - a[1].length);
    const odd = others.flatMap(([, each]) => each);
    if (!habit || habit[1].length < MIN_FOLLOWERS * odd.length) continue;
    for (const path of odd)
      yield {
        path,
        line: 1,
        subject: noun,
        message: `${quoted(nameOf(path))} stands among ${habit[1].length} ${noun} named as ${habit[0]}.`,
      };
  }
}
