// The roles and directives that reStructuredText and MyST share.
import type { Link, Page } from "../markdown/page.js";

const ROLES = new Map<string, Link["kind"]>([
  ["doc", "doc"],
  ["ref", "label"],
  ["numref", "label"],
  ["download", "image"],
]);
const SHOWS_CODE = /^(code|code-block|sourcecode|code-cell)$/;
/** Their content is not markup. */
const VERBATIM =
  /code|^(raw|math|toctree|autosummary|productionlist|graphviz|(di)?graph|mermaid|uml|plot|ipython|prompt|console|doctest|literalinclude|meta)$|^test|example|exec|jinja|output/;

export interface Directive {
  name: string;
  argument: string;
  options: Record<string, string>;
  line: number;
  /** The lines after the options, and the number of the first. */
  body: string[];
  bodyLine: number;
}

/** `Title <target>`, or a target alone. */
export function splitTitle(text: string): { title: string; target: string } {
  const [, title, target] = /^([\s\S]*?)(?<!\\)<([^<>]+)>$/.exec(text) ?? [];
  return { title: title?.trim() || (target ?? text), target: (target ?? text).replace(/\s+/g, " ").trim() };
}

/** Whether the role is a link. */
export function readRole(page: Page, role: string, text: string, line: number): boolean {
  const kind = ROLES.get(role.replace(/^std:/, ""));
  if (kind && !text.startsWith("!")) page.links.push({ url: splitTitle(text).target, line, kind });
  return kind !== undefined;
}

export function isVerbatim(name: string): boolean {
  return VERBATIM.test(name);
}

/** The language of a directive that shows code; undefined for any other. */
export function codeLanguage({ name, argument }: Directive): string | undefined {
  return SHOWS_CODE.test(name) ? argument : undefined;
}

export function readDirective(page: Page, { name, argument, options, line, body, bodyLine }: Directive): void {
  const add = (url: string | undefined, kind: Link["kind"], at = line): void => {
    if (url) page.links.push({ url, line: at, kind });
  };
  for (const label of [options.name, options.label]) if (label) page.labels.push(label);
  if (name === "include" || name === "literalinclude") {
    const isCode = name === "literalinclude" || "literal" in options || "code" in options;
    page.includeLines?.set(line, isCode ? "code" : "markup");
  }
  // Kept apart from the options, where an `id` would be taken for an anchor.
  if (!SHOWS_CODE.test(name))
    page.elements.push({
      name,
      attributes: { argument, caption: options.caption ?? "", ...("glob" in options && { glob: "" }) },
      line,
    });
  if (name === "image" || name === "figure") add(argument, "image");
  if (name === "raw" || name === "csv-table") add(options.file, "image");
  if (options["link-type"] === "doc" || options["link-type"] === "ref")
    add(options.link, ROLES.get(options["link-type"]) ?? "doc");
  if (name !== "toctree") return;
  body.forEach((text, at) => {
    if (!/^\s*(\.\. |%)/.test(text)) add(splitTitle(text.trim()).target, "entry", bodyLine + at);
  });
}

/** Takes the `:name: value` lines from the start of a directive's lines. */
export function splitOptions(lines: string[]): { options: Record<string, string>; count: number } {
  const options: Record<string, string> = Object.create(null);
  let last: { name: string; indent: number } | undefined;
  let count = 0;
  for (const line of lines) {
    const [, space = "", name, value = ""] = /^(\s*)(?::([\w-]+):(?!\S))?(.*)/.exec(line) ?? [];
    if (name !== undefined) {
      last = { name, indent: space.length };
      options[name] = value.trim();
    } else if (last && value !== "" && space.length > last.indent)
      options[last.name] = `${options[last.name]} ${value}`.trim();
    else break;
    count++;
  }
  return { options, count };
}

/** How docutils compares names. */
export function normalName(name: string): string {
  return name.toLowerCase().replace(/\s+/g, " ").trim();
}

/** The HTML id that docutils makes of a name. */
export function docutilsId(name: string): string {
  const ascii = name
    .toLowerCase()
    .normalize("NFKD")
    .replace(/\P{ASCII}/gu, "");
  return ascii.replace(/[^a-z\d]+/g, "-").replace(/^[-\d]+|-$/g, "");
}
