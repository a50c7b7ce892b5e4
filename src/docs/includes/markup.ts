import { splitOptions } from "../markup/sphinx.js";
import { besidePage, between, fromAnyRoot, type Include, lineRange, spanOf } from "./include.js";

const RST = /\.\. (?:literal)?include:: +([^\s<].*)((?:\n[ \t]+:[\w-]+:.*)*)/g;
const MYST =
  /(?:`{3,}|:{3,}|~{3,}) ?\{(?:literal)?include\} +([^\s<].*)((?:\n[ \t]*(?::?[\w-]+:.*|---))*)(?:\s{1,40}(?:`{3,}|:{3,}|~{3,})$)?/gm;

/** `.. include::` and `.. literalinclude::`, with their range options. */
export function rstIncludes(page: string, text: string): Include[] {
  return [...text.matchAll(RST)].map((match) => sphinxInclude(page, match));
}

/** The same as MyST writes them, or within its `eval-rst`. */
export function mystIncludes(page: string, text: string): Include[] {
  const own = [...text.matchAll(MYST)].map((match) => sphinxInclude(page, match));
  return text.includes("{eval-rst}") ? [...own, ...rstIncludes(page, text)] : own;
}

function sphinxInclude(page: string, match: RegExpExecArray): Include {
  const written = match[1]?.trim() ?? "";
  const { options } = splitOptions(match[2]?.match(/[\w-]+:.*/g)?.map((option) => `:${option}`) ?? []);
  const option = (name: string): string | undefined => options[name]?.replace(/^(["'])(.*)\1$/, "$2");
  const [start, end] = [option("start-after") ?? option("start-at"), option("end-before") ?? option("end-at")];
  const [object, lines] = [option("pyobject")?.split(".").at(-1), option("lines")];
  const select = (source: string): string | undefined => {
    const from = start ? source.indexOf(start) : 0;
    const to = end ? source.indexOf(end, from + (start?.length ?? 0)) : source.length;
    if (from < 0 || to < 0 || (object && !source.includes(object))) return undefined;
    const lineStart = (at: number): number => source.lastIndexOf("\n", at) + 1;
    const nextLine = (at: number): number => source.indexOf("\n", at) + 1 || source.length;
    const part = source.slice(
      start ? ("start-at" in options ? lineStart : nextLine)(from) : 0,
      end ? ("end-at" in options ? nextLine : lineStart)(to) : undefined,
    );
    return lines ? listedLines(part, lines.split(","), "-") : part;
  };
  const candidates = written.startsWith("/") ? fromAnyRoot(page, written) : [besidePage(page, written)];
  const part = [object, start, end].filter(Boolean).join(" … ");
  return { syntax: "rst", ...spanOf(match), written, candidates, part, select };
}

/** `include::file[]` with `tag` or `lines`, and Antora's `module:partial$file`. */
export function asciidocIncludes(page: string, text: string): Include[] {
  return [...text.matchAll(/^include::([^[\n]+)\[(.*)\](?=[ \t]*$)/gm)].map((match) => {
    const [, written = "", options = ""] = match;
    const [, kind, list = ""] = /\b(tags?|lines)=["']?([^"'\]]+)/.exec(options) ?? [];
    const parts = list
      .split(/[;,]/)
      .map((part) => part.trim())
      .filter((part) => !/^$|[=!*{]/.test(part));
    const tagged = (source: string, tag: string): string | undefined => {
      const regions = source.split(`tag::${tag}[]`).slice(1);
      const inner = regions.map((rest) =>
        between(
          rest,
          () => true,
          (line) => line.includes(`end::${tag}[]`),
        ),
      );
      return regions.length > 0 ? inner.join("\n") : undefined;
    };
    const select = (source: string): string | undefined => {
      if (kind === "lines") return listedLines(source, parts, "..");
      const regions = parts.map((tag) => tagged(source, tag));
      return regions.includes(undefined)
        ? undefined
        : regions.length > 0 && !list.includes("*")
          ? regions.join("\n")
          : source;
    };
    const whyUnsure =
      /\{|:.*:|@|:\/\//.test(written) || /\boptional\b/.test(options) ? "its place depends on the build" : undefined;
    return {
      syntax: "asciidoc",
      ...spanOf(match),
      written,
      candidates: asciidocPlaces(page, written),
      whyUnsure,
      part: parts.join(";"),
      select,
    };
  });
}

function asciidocPlaces(page: string, written: string): string[] {
  const [, modules, ownModule, ownFamily = "pages"] = /^((?:.*\/)?modules)\/([^/]+)\/(?:(\w+)\/)?/.exec(page) ?? [];
  const [, module, family, file = ""] =
    /^(?:([\w.-]+):)?(?:(\w+)\$)?(.*)/.exec(written.replace(/^\{(partial|example)sdir\}\//, "$1$$")) ?? [];
  const folder = family ? `${family}s` : module ? "pages" : ownFamily;
  if (modules && (module || family) && !file.startsWith("./"))
    return [besidePage(`${modules}/${module ?? ownModule}/${folder}/.`, file)];
  if (family) return [besidePage(page, file), ...fromAnyRoot(page, `${folder}/${file}`)];
  return file.startsWith("{") ? fromAnyRoot(page, file.replace(/^\{[\w-]+\}\/?/, "")) : [besidePage(page, file)];
}

function listedLines(source: string, ranges: string[], separator: string): string {
  return ranges
    .map((range) => {
      const [first, last = first] = range.trim().split(separator);
      return lineRange(source, first, last === "-1" ? "" : last);
    })
    .join("\n");
}
