import { type DataFormat, parseData, type SyntaxProblem, yamlProblem } from "../../docs/data.js";
import { indexAtLine } from "../../docs/lines.js";
import type { CodeBlock } from "../../docs/markdown/page.js";
import { isHistory, isOldVersion } from "../../docs/pages.js";
import type { Rule } from "../rule.js";

const FORMATS = new Map<string, DataFormat>([
  ["json", "json"],
  ["yaml", "yaml"],
  ["yml", "yaml"],
  ["toml", "toml"],
]);
/** Templates, includes, diffs and shell prompts: the block is not the data itself. */
const NOT_LITERAL = /\{\{|\{%|<%|-8<-|^[ \t]*\$ |^\+ |^(GET|POST|PUT|PATCH|DELETE|HTTP\/\S+) /m;
const MEANT_TO_FAIL =
  /\b(invalid|incorrect|wrong|bad|broken|malformed\w*|incomplete|partial|truncated|excerpt|output[\w ]{0,12} (start|begin)\w*|fails?|syntax error|not valid|won't work)\b|❌/i;
const JSON_STRING_OR_COMMENT = /"(?:[^"\\\n]|\\.)*"?|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|(?<!\S)#.*/g;

const MAX_DOCUMENTS = 20;

export const invalidSample: Rule = {
  id: "invalid-sample",
  category: "facts",
  severity: "medium",
  tier: "wrong",
  level: "quick",
  summary: "A JSON, YAML or TOML sample does not parse.",
  details:
    "Samples are read as their authors mean them: comments in JSON, a few keys without their braces, several documents in one block and keys repeated to show alternatives all pass. So do samples with `...`, a `<placeholder>` or a template tag, and those that the text calls wrong or cut short.",
  fix: "Mend the sample, or name its real language, such as `jsonc`, `js` or `text`.",
  *checkPage(page, { tree }) {
    if (isHistory(page.path) || isOldVersion(page.path)) return;
    for (const block of page.code) {
      const format = FORMATS.get(block.language);
      const problem = format && problemOf(format, block);
      if (!format || !problem || (format === "json" && /\b(json5|hjson)\b/i.test(tree.text(page.path)))) continue;
      const before = indexAtLine(page.blocks, block.line);
      const next = page.blocks[before + 1]?.plain ?? "";
      const leadIn = `${page.blocks[before]?.plain} ${/^(This|That|It)\b/.test(next) ? next : ""}`;
      if (MEANT_TO_FAIL.test(`${leadIn} ${block.info} ${block.text.match(/(#|\/\/).*/g)?.join(" ")}`)) continue;
      const lines = block.text.split("\n");
      const at = Math.min(problem.line, lines.length);
      const message = `The ${format.toUpperCase()} sample does not parse: ${problem.message.replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase())}.`;
      yield { line: block.line + at, subject: `${format} ${lines[at - 1]?.trim()}`, message };
    }
  },
};

function problemOf(format: DataFormat, { text, info }: CodeBlock): SyntaxProblem | undefined {
  const bare = text.replace(/"(?:[^"\\\n]|\\.)*"?|'[^'\n]*'|(?<!\S)(#|\/\/).*/g, "");
  if (
    NOT_LITERAL.test(bare) ||
    /\.\.\.|…|<[^<>\n]+>|\$\{?[A-Za-z]|\{ *@/.test(bare) ||
    /(#|\/\/) *(\.\.\.|…)|": *#|^\s*"(\.\.\.|…)",?\s*$/m.test(text) ||
    /\bdiff\b/.test(info) ||
    text.includes("[!code --]")
  )
    return undefined;
  // Of a page with front matter, only that is data.
  const data = text.replace(/^(---|\+\+\+)\n([\s\S]*?\n)\1(\n[\s\S]*)?$/, "\n$2");
  // A sample that ends in a comma is cut short.
  if (format === "json") return /[^\]}\s],\s*$/.test(data) && !/^\s*"/.test(data) ? undefined : jsonProblem(data, info);
  // Highlighters take their marks from comments in any style.
  const unmarked = data.replace(/\/\/ *(\[!code .*|highlight-.*)/g, "");
  // Other text, such as a program's output, is often marked as YAML for its colours.
  if (format === "yaml")
    return /:(\s|$)|^\s*[-[{]/.test(bare.trim().split("\n")[0] ?? "") ? yamlProblem(unmarked) : undefined;
  const { problem } = parseData("toml", /^\s*\{/.test(bare) ? `value = ${unmarked}` : unmarked);
  return /redefine/.test(problem?.message ?? "") ? undefined : problem;
}

function jsonProblem(text: string, info: string): SyntaxProblem | undefined {
  let json = text.replace(JSON_STRING_OR_COMMENT, (token) =>
    token.startsWith('"') ? token : token.replace(/.+/g, ""),
  );
  // Where comments are allowed, so is a comma before the end.
  if (json !== text || /[jt]sconfig|vscode|jsonc/.test(info) || text.includes('"compilerOptions"'))
    json = json.replace(/,(?=\s*[\]}])/g, "");
  json = json.trimEnd().replace(/,$/, "");
  if (json === "") return undefined;
  // An object of JavaScript or Python is often marked as JSON for its colours.
  if (!/" *:/.test(json) && (json.match(/[\w']: /g)?.length ?? 0) > 3) return undefined;
  const isKeys = /^\s*"[^"\n]*"\s*:/.test(json);
  // A few keys may open or close the objects around them.
  if (isKeys && json.split("{").length !== json.split("}").length) return undefined;
  let rest = isKeys ? `{${json}}` : json;
  for (let documents = 0; documents < MAX_DOCUMENTS; documents++) {
    const { problem } = parseData("json", rest);
    if (!problem?.message.endsWith("after JSON")) return problem;
    // After a whole value comes another, or output of some other kind; only a stray bracket is a fault.
    const after = rest.slice(problem.offset).replace(/^,/, "");
    if (/^\s*[\]}]/.test(after)) return problem;
    if (!/^\s*[[{]/.test(after)) return undefined;
    rest = "\n".repeat(problem.line - 1) + after;
  }
  return undefined;
}
