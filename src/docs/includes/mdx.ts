import { fencedSpans, isWithin, type Span } from "../lines.js";
import { besidePage, fromAnyRoot, type Include, spanOf } from "./include.js";

const IMPORT = /^import\s((?:(?!^import\s)[\w$\s,{}])+?)\sfrom\s*["']([^"'\n]+)["'];?[ \t]*\n?/gm;
const USE = /<([A-Za-z_$][\w$]*)(?=[\s/>])|\{\s*([A-Za-z_$][\w$]*)\s*\}/g;
const RAW = /^!*raw-loader!|\?raw$/;
const ESCAPES: Record<string, string> = { n: "\n", t: "\t", r: "", "\n": "" };

interface Binding {
  written: string;
  candidates: string[];
  isRaw: boolean;
  /** Undefined for the default export. */
  exported?: string;
}

/** Imported partials, snippets and raw files, at each place where the page uses one. */
export function mdxIncludes(page: string, text: string): Include[] {
  if (!/\.mdx?["']|raw-loader|\?raw|<Snippet\s/.test(text)) return [];
  const code = fencedSpans(text);
  const includes: Include[] = [];
  const bindings = new Map<string, Binding>();
  const statements: Span[] = [];
  for (const match of text.matchAll(IMPORT)) {
    const [, clause = "", specifier = ""] = match;
    const isRaw = RAW.test(specifier);
    if (isWithin(code, match.index) || !(isRaw || /\.mdx?$/.test(specifier))) continue;
    const written = specifier.replace(RAW, "");
    const file = { written, candidates: candidatesOf(page, written), isRaw };
    for (const [local, exported] of importedNames(clause)) bindings.set(local, { ...file, exported });
    statements.push(spanOf(match));
    // The statement itself shows nothing, but its file must exist.
    includes.push({ syntax: "mdx", ...spanOf(match), written, candidates: file.candidates, select: () => "" });
  }
  if (bindings.size === 0 && !text.includes("<Snippet")) return [];
  for (const match of text.matchAll(USE)) {
    const [, tag, expression] = match;
    const binding = bindings.get(tag ?? expression ?? "");
    if (!(binding || tag === "Snippet") || isWithin(code, match.index) || isWithin(statements, match.index)) continue;
    if (text[match.index - 1] === "`") continue;
    const span = tag ? { start: match.index, end: tagEnd(text, match.index) } : spanOf(match);
    if (binding) includes.push(useOf(binding, text, span, tag === undefined));
    else {
      const written = /\sfile=["']([^"']+)/.exec(text.slice(span.start, span.end))?.[1];
      if (!written) continue;
      includes.push({
        syntax: "mdx",
        ...span,
        written,
        candidates: fromAnyRoot(page, written, ["snippets", "_snippets"]),
      });
    }
  }
  return includes;
}

function useOf({ written, candidates, isRaw, exported }: Binding, text: string, span: Span, isValue: boolean): Include {
  const include: Include = { syntax: "mdx", ...span, written, candidates };
  if (exported) include.select = (source) => exportedValue(source, exported);
  else if (!isRaw) include.select = withoutExports;
  if (!isValue) return include;
  const before = text.slice(Math.max(0, span.start - 300), span.start);
  const isAttribute = before.endsWith("=");
  const openTag = before.slice(before.lastIndexOf("<"));
  if (isRaw || (/^<\w*(code|pre)/i.test(openTag) && (isAttribute || openTag.trimEnd().endsWith(">")))) {
    const attributes = isAttribute ? openTag + text.slice(span.end, tagEnd(text, span.end)) : openTag;
    include.codeLanguage = /\slang(?:uage)?=["']([\w+#-]+)/.exec(attributes)?.[1]?.toLowerCase() ?? "";
    // Code cannot stand inside a tag, so it follows the tag.
    if (isAttribute) include.start = include.end = tagEnd(text, span.end);
  }
  return include;
}

function candidatesOf(page: string, written: string): string[] {
  if (written.startsWith(".")) return [besidePage(page, written)];
  const bare = written.replace(/^(@site\/|[@~#]\/?|\/)/, "");
  return fromAnyRoot(page, bare, ["", "src"]);
}

/** Pairs of local and exported name. */
function importedNames(clause: string): [string, string | undefined][] {
  const [head = "", named = ""] = clause.split(/[{}]/);
  const byDefault = head.replace(",", "").trim();
  const names = named.split(",").map((part): [string, string | undefined] => {
    const words = part.trim().split(/\s+/);
    return [words.at(-1) ?? "", words[0] === "default" ? undefined : words[0]];
  });
  names.push([byDefault, undefined]);
  return names.filter(([local]) => local !== "");
}

/** The offset after the `>` that ends a tag. Quotes and braces may hold a `>` of their own. */
function tagEnd(text: string, from: number): number {
  const rest = /(?:"[^"]*"|'[^']*'|\{[^{}]*\}|[^>"'{])*>/y.exec(text.slice(from, from + 2000));
  return from + (rest?.[0].length ?? 0);
}

/** A string's value, or the source of any other export. */
function exportedValue(source: string, name: string): string | undefined {
  const start = valueStart(source, name);
  if (start === undefined) return undefined;
  const quote = source[start] ?? "";
  if (quote === "" || !"\"'`".includes(quote)) {
    const next = source.indexOf("\nexport ", start);
    return source.slice(start, next < 0 ? undefined : next).trim();
  }
  let end = start + 1;
  while (end < source.length && source[end] !== quote) end += source[end] === "\\" ? 2 : 1;
  return source
    .slice(start + 1, end)
    .replace(/\\(?:u([\da-f]{4})|([\s\S]))/gi, (_, unit: string | undefined, char: string) =>
      unit ? String.fromCharCode(Number.parseInt(unit, 16)) : (ESCAPES[char] ?? char),
    );
}

function valueStart(source: string, name: string): number | undefined {
  for (let at = source.indexOf(` ${name}`); at >= 0; at = source.indexOf(` ${name}`, at + 1)) {
    const end = at + 1 + name.length;
    const assignment = /^(?![\w$]) *=?\s*/.exec(source.slice(end, end + 100));
    const isExport = /(^|\n)export (const|let|var|function) *$/.test(source.slice(Math.max(0, at - 30), at));
    if (assignment && isExport) return end + assignment[0].length;
  }
  return undefined;
}

/** A partial without its one-line exports, which render nothing. */
function withoutExports(source: string): string {
  const code = fencedSpans(source);
  return source.replace(/^export const .*["'`];?[ \t]*\n/gm, (line, at: number) => (isWithin(code, at) ? line : ""));
}
