import { lineFinder } from "../lines.js";
import type { Page } from "../markdown/page.js";
import { INVISIBLE } from "../markdown/prepare.js";
import { readRst } from "./rst.js";
import { codeLanguage, type Directive, isVerbatim, readDirective, readRole, splitOptions } from "./sphinx.js";

const MAX_DEPTH = 200;
const FENCE = /^([ \t>]*(?:(?:[-*+:]|\d+\.) +)?)(`{3,}(?!`)(?!.*```)|~{3,}|:{3,}) *(?:\{([\w:.-]+)\})? *(.*)/;
/** A role, or else inline code, which may show one. */
const ROLE = /(?:\{([\w:+-]+)\})?(?<!`)(`+)(?!`)((?:[^\n]|\n(?!\n)){1,1000}?)(?<!`)\2(?!`)/g;

/** Adds MyST's own syntax to the page, and returns the Markdown that is left, with every line where it was. */
export function prepareMyst(page: Page, text: string): string {
  const lines = text.split("\n");
  /** The lines that are neither code nor a directive's. */
  const prose = lines.map(() => "");
  /** By line, how many directives end there. */
  const closings = new Map<number, number>();
  let depth = 0;
  for (let at = 0; at < lines.length; at++) {
    const line = lines[at] ?? "";
    const [, lead = "", fence, name, argument = ""] = FENCE.exec(line) ?? [];
    if (depth > MAX_DEPTH) throw new Error(`directives are nested ${MAX_DEPTH} deep`);
    depth -= closings.get(at) ?? 0;
    if (closings.has(at)) lines[at] = "";
    else if (fence === undefined) prose[at] = lines[at] = readLine(page, line, at + 1);
    else if (name === undefined && fence.startsWith(":")) lines[at] = "";
    else {
      const end = closingOf(lines, at, fence);
      if (name === undefined) {
        at = end;
        continue;
      }
      const directive = directiveOf(name, argument.trim(), lines.slice(at + 1, end), at + 1);
      const language = codeLanguage(directive);
      const isMarkup = !isVerbatim(name) && name !== "eval-rst";
      if (name === "eval-rst") readRst(page, lines.slice(at + 1, end).join("\n"), at + 2);
      else readDirective(page, directive);
      const kept = isMarkup || language !== undefined ? directive.bodyLine - 1 : end + 1;
      lines.fill("", at, kept);
      // Something stays, so that the section does not look empty.
      lines[at] =
        language === undefined ? lead + INVISIBLE : `${lead}${fence.replaceAll(":", "~")}${language || "default"}`;
      if (language !== undefined && end < lines.length) lines[end] = lines[end]?.replaceAll(":", "~") ?? "";
      depth += Number(isMarkup);
      if (isMarkup) closings.set(end, (closings.get(end) ?? 0) + 1);
      else at = end;
    }
  }
  const shown = prose.join("\n");
  const lineAt = lineFinder(shown);
  for (const { 1: role, 3: content = "", index } of shown.matchAll(ROLE))
    if (role) readRole(page, role, content.trim(), lineAt(index));
  return lines.join("\n");
}

function readLine(page: Page, line: string, number: number): string {
  const label = /^[\s>]*(?:[-*+] +)?\((.+)\)=\s*$/.exec(line)?.[1];
  const comment = /^ {0,3}%(.*)/.exec(line)?.[1];
  if (comment !== undefined) page.comments.push({ text: comment, line: number });
  if (label !== undefined) page.labels.push(label);
  for (const [, id = ""] of line.matchAll(/\{(?:[^{}]{0,200} )?#([\w:.-]+)[^{}]{0,200}\}/g)) page.labels.push(id);
  return label === undefined && comment === undefined ? line : "";
}

function closingOf(lines: string[], start: number, fence: string): number {
  const closing = new RegExp(`^[ \\t>]*${fence}+\\s*$`);
  let end = start + 1;
  while (end < lines.length && !closing.test(lines[end] ?? "")) end++;
  return end;
}

/** Options are `:name: value` lines, or YAML between two `---`. */
function directiveOf(name: string, argument: string, block: string[], line: number): Directive {
  const yamlEnd = block[0]?.trim() === "---" ? block.findIndex((text, at) => at > 0 && text.trim() === "---") : -1;
  const written = yamlEnd < 0 ? block : block.slice(1, yamlEnd).map((text) => text.replace(/^(\s*)(?=[\w-]+:)/, "$1:"));
  const { options, count } = splitOptions(written);
  const skipped = yamlEnd < 0 ? count : yamlEnd + 1;
  return { name, argument, options, line, body: block.slice(skipped), bodyLine: line + 1 + skipped };
}
