import { expect, test } from "vitest";
import { listsOn } from "../../src/names/lists/index.js";

const entriesOn = (path, text) => listsOn(path, text).lists[0]?.entries ?? [];

test.each([
  ["a table", "a.md", "| Key | Default |\n|---|---|\n| `volts` | `230` |\n| max_litres | 2 |\n"],
  [
    "a table with a short flag first",
    "a.md",
    "| | Key | Default |\n|-|-|-|\n| -v | volts | 230 |\n| | max_litres | 2 |\n",
  ],
  [
    "an HTML table",
    "a.md",
    "<table><tr><th>Key<th>Default\n<tr><td><code>volts</code></td><td>230</td>\n<tr><td>max_litres<td>2</table>",
  ],
  ["headings", "a.md", "## `volts`\n\n- Type: number\n- Default: `230`\n\n## max\\_litres\n\nIt defaults to\n`2`.\n"],
  ["bullets", "a.md", "- **`volts`** (default: 230)\n- [`max_litres`](#size): the default is 2.\n"],
  ["a definition list", "a.md", "`volts`\n: Defaults to 230.\n\n`max_litres`\n: Defaults to 2.\n"],
  [
    "components",
    "a.mdx",
    '<ParamField path="volts">\nDefault: 230\n</ParamField>\n<ParamField path="max_litres">\nDefault: 2\n</ParamField>',
  ],
  ["a config sample", "a.md", "```yaml\n# Default: 230\nvolts: 110\nmax_litres: 1 # default: 2\n```\n"],
  [
    "directives",
    "a.rst",
    ".. confval:: volts\n\n   Default: ``230``\n\n.. confval:: max_litres\n\n   Default: ``2``\n",
  ],
  [
    "a simple table",
    "a.rst",
    "========== =======\nName       Default\n========== =======\nvolts      230\nmax_litres 2\n========== =======\n",
  ],
  ["a grid table", "a.rst", "+--+--+\n|Name|Default|\n+==+==+\n|volts|230|\n+--+--+\n|max_litres|2|\n+--+--+\n"],
  [
    "a list-table",
    "a.rst",
    ".. list-table::\n\n   * - Name\n     - Default\n   * - volts\n     - 230\n   * - max_litres\n     - 2\n",
  ],
  ["terms", "a.adoc", "`volts`:: Defaults to 230.\n`max_litres`:: Defaults to 2.\n"],
  ["a table", "a.adoc", "|===\n|Name |Default\n\n|`volts`\n|230\n\n|`max_litres`\n|2\n|===\n"],
  ["paragraphs", "a.5", ".SH KEYS\n.TP\n.B volts\nDefaults to 230.\n.TP\n\\fBmax_litres\\fR\nDefaults to 2.\n"],
])("%s in %s", (_, path, text) => {
  expect(entriesOn(path, text)).toMatchObject([
    { name: "volts", default: { text: "230" } },
    { name: "max_litres", default: { text: "2" } },
  ]);
});

test("pasted help text is a list, and the lines of a long command are none", () => {
  const help = "```\n  -v, --volts int   mains (default 230)\n      --mode string\n          how [default: eco]\n```\n";
  expect(entriesOn("a.md", help)).toMatchObject([
    { name: "--volts", line: 2, default: { text: "230", line: 2 } },
    { name: "--mode", line: 3, default: { text: "eco", line: 4 } },
  ]);
  expect(entriesOn("a.md", "```sh\nboil \\\n  --volts 1 \\\n  --mode eco \\\n  --quiet\n```\n")).toEqual([]);
});

test("prose, comments and front matter hold no entries", () => {
  const text = "---\nmax_litres: 1\n---\n## Getting started\n\n- Fill it up.\n\n<!--\n- `keep_warm`\n-->\n";
  expect(entriesOn("a.md", text)).toEqual([]);
});

test.each([
  "Defaults to `1` on Linux.",
  "Defaults to `1`, or `2` in a container.",
  "Default: 1 if it is full",
  "Default: `1` (fallback: `8`)",
])("%j states no one default", (sentence) => {
  expect(entriesOn("a.md", `- \`volts\`: ${sentence}\n`)).toMatchObject([{ name: "volts", default: undefined }]);
});
