import { isTable, parseData, type SyntaxProblem, type Table } from "./data.js";
import { frontMatterLength } from "./lines.js";

export interface FrontMatter {
  data: Table;
  problem?: SyntaxProblem;
}

const PLAIN_ENTRY =
  /^([A-Za-z_][\w-]*):(?: +(?:"([^"\\]*)"|(true|false)|(\d{1,9})|([A-Za-z/](?:[^:#\t]|:(?=\w))*)|(\["[\w ./-]*"(?:, ?"[\w ./-]*")*\])))?$/;

export function readFrontMatter(text: string): FrontMatter {
  const length = frontMatterLength(text);
  if (length === 0) {
    const isUnclosed = /^(---[ \t]*\n[a-z_][\w-]*:\s|\+\+\+[ \t]*\n[\w-]+ *=)/.test(text);
    return isUnclosed ? { data: {}, problem: { line: 1, message: "it is never closed" } } : { data: {} };
  }
  const lines = text.slice(0, length).trimEnd().split("\n").slice(1, -1);
  const isYaml = text.startsWith("-");
  // Two rules with prose between them are not meant as front matter.
  if (!lines.some((line) => /^["']?[\w.:-]+["']? *[:=]|^\[/.test(line))) return { data: {} };
  const plain = isYaml ? plainEntries(lines) : undefined;
  if (plain) return { data: plain };
  const { value, problem } = parseData(isYaml ? "yaml" : "toml", lines.join("\n"));
  if (problem?.message === "deficient indentation") {
    // The parsers of most generators let a quoted value go on in a line that is not indented.
    const indented = parseData("yaml", lines.map((line) => line.replace(/^(?![\w-]+:| |- )/, " ")).join("\n"));
    if (isTable(indented.value)) return { data: indented.value };
  }
  // Where a generator allows a key twice, the last one counts.
  const lenient = problem && isYaml ? parseData("yaml", lines.join("\n"), { mayRepeatKeys: true }).value : undefined;
  if (problem) return { data: isTable(lenient) ? lenient : {}, problem: { ...problem, line: problem.line + 1 } };
  return isTable(value) ? { data: value } : { data: {}, problem: { line: 2, message: "it is not a map of keys" } };
}

/** Most front matter is a few `key: words` lines, which take a hundredth of the time without the YAML parser. */
function plainEntries(lines: string[]): Table | undefined {
  const data: Table = Object.create(null);
  for (const line of lines.filter((one) => one.trim() !== "")) {
    const [, key, quoted, flag, number, words, list] = PLAIN_ENTRY.exec(line.trimEnd()) ?? [];
    if (key === undefined || key in data || /^(null|true|false)$/i.test(words ?? "")) return undefined;
    data[key] = quoted ?? words ?? (list ? JSON.parse(list) : flag ? flag === "true" : number ? Number(number) : null);
  }
  return data;
}
