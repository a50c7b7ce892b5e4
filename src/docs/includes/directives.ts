import { squash } from "../../common/text.js";
import { fencedSpans, isWithin } from "../lines.js";
import { besidePage, between, fromAnyRoot, type Include, lineRange, spanOf } from "./include.js";

/** `--8<-- "file"`, and the block form with one file a line. */
export function mkdocsIncludes(page: string, text: string): Include[] {
  const includes: Include[] = [];
  const add = (spec: string, start: number, end: number): void => {
    const [written = "", ...part] = spec.split(":");
    if (spec.startsWith(";") || part[0]?.startsWith("//")) return;
    const select = (source: string): string | undefined => snippetPart(source, part.join(":"));
    const candidates = fromAnyRoot(page, written, ["", "includes", "snippets"]);
    includes.push({ syntax: "mkdocs", start, end, written, candidates, part: part.join(":"), select });
  };
  let blockStart: number | undefined;
  for (const match of text.matchAll(/^([ \t>]*)-+8<-+(?:[ \t]+["']([^"'\n]+)["'])?[ \t]*$/gm)) {
    const { start, end } = spanOf(match);
    if (match[2]) add(match[2], start + (match[1]?.length ?? 0), end);
    else if (blockStart === undefined) blockStart = end;
    else {
      const offset = blockStart;
      for (const line of text.slice(offset, start).matchAll(/\S.*/g))
        add(line[0].trim(), offset + line.index, offset + line.index + line[0].length);
      blockStart = undefined;
    }
  }
  return includes;
}

function snippetPart(source: string, part: string): string | undefined {
  const marker = (line: string): string | undefined => /-8<-+[ \t]+\[ *((?:start|end) *: *[\w-]+)/.exec(line)?.[1];
  const isMarker = (kind: string) => (line: string) => marker(line)?.replaceAll(" ", "") === `${kind}:${part}`;
  const selected = /^[a-z]/i.test(part)
    ? between(source, isMarker("start"), isMarker("end"))
    : part
        .split(",")
        .map((range) => lineRange(source, range.split(":")[0], range.split(":")[1]))
        .join("\n");
  return selected
    ?.split("\n")
    .filter((line) => !marker(line))
    .join("\n");
}

/** `<!--@include: file-->` for Markdown, and `<<< file` for code. */
export function vitepressIncludes(page: string, text: string): Include[] {
  const code = fencedSpans(text);
  return [...text.matchAll(/<!--\s*@include:([^\n>]{1,500})-->|(?<=^ {0,12})<<< +([^<\n]+)/gm)].flatMap((match) => {
    const isCode = match[2] !== undefined;
    if (isCode && isWithin(code, match.index)) return [];
    const [, file = "", region, first, last] =
      /^([^#{[]*)(?:#([^\s{[]+))? ?(?:\{(\d*),(\d*)\})?/.exec((match[1] ?? match[2] ?? "").trim()) ?? [];
    const written = file.trim();
    const candidates = written.startsWith("@") ? fromAnyRoot(page, written.slice(1)) : [besidePage(page, written)];
    const select = (source: string): string | undefined => {
      const selected = region ? regionOf(source, region) : source;
      // After code, numbers in braces only highlight lines.
      return selected === undefined || isCode ? selected : lineRange(selected, first, last);
    };
    return {
      syntax: "vitepress",
      ...spanOf(match),
      written,
      candidates,
      part: region,
      select,
      codeLanguage: isCode ? "" : undefined,
    };
  });
}

/** An editor region, or else the section under the heading of that name. */
function regionOf(source: string, name: string): string | undefined {
  const region = between(
    source,
    (line) => /\b(?<!end)region\s+([\w.*-]*\w)/i.exec(line)?.[1] === name,
    (line) => [name, ""].includes(/\bendregion\b *((?:[\w.*-]*\w)?)/i.exec(line)?.[1] ?? " "),
  );
  if (region !== undefined) return region;
  const depthOf = (line: string): number => /^#+(?= )/.exec(line)?.[0].length ?? 7;
  const heading = source
    .split("\n")
    .find((line) => depthOf(line) < 7 && (squash(line) === squash(name) || line.includes(`{#${name}}`)));
  if (heading === undefined) return undefined;
  return between(
    source,
    (line) => line === heading,
    (line) => depthOf(line) <= depthOf(heading),
  );
}

/** `{{#include file:part}}` and its Rust variants. */
export function mdbookIncludes(page: string, text: string): Include[] {
  return [...text.matchAll(/(?<!\\)\{\{ *#(include|rustdoc_include|playground) +([^\s}]+)[^}\n]{0,200}\}\}/g)].map(
    (match) => {
      const [written = "", first, last] = (match[2] ?? "").split(":");
      const isMarker = (kind: string) => (line: string) =>
        /(ANCHOR(?:_END)?:) *([\w-]+)/.exec(line)?.slice(1).join("") === `${kind}:${first}`;
      const select = (source: string): string | undefined =>
        first && !/^\d+$/.test(first)
          ? between(source, isMarker("ANCHOR"), isMarker("ANCHOR_END"))?.replace(/^.*ANCHOR(_END)?:.*\n?/gm, "")
          : lineRange(source, first, last ?? first);
      const codeLanguage = match[1] === "playground" ? "rust" : undefined;
      const candidates = [besidePage(page, written)];
      return { syntax: "mdbook", ...spanOf(match), written, candidates, part: first, select, codeLanguage };
    },
  );
}

/** Hugo has no include of its own, so sites define a shortcode, and name it for what it does. */
export function hugoIncludes(page: string, text: string): Include[] {
  return [...text.matchAll(/\{\{[<%] *([\w/-]+) ([^\n}]{1,500})[>%]\}\}/g)].flatMap((match) => {
    const [, name = "", rest = ""] = match;
    if (!/include|read-?file|snippet|reuse|partial/i.test(name)) return [];
    const [, named, positional] = /\b(?:file|path|src|page)="([^"]+)"|^ *"?([^\s"=]+)(?:"| |$)/.exec(rest) ?? [];
    const written = named ?? positional;
    if (!written) return [];
    const places = fromAnyRoot(page, written, ["", "content", "includes", "assets", "static"]);
    const candidates = /\.\w+$/.test(written)
      ? places
      : places.flatMap((place) => [`${place}.md`, `${place}/index.md`]);
    const codeLanguage = /\blang(?:uage)?="(\w+)"/.exec(rest)?.[1];
    return { syntax: "hugo", ...spanOf(match), written, candidates, codeLanguage };
  });
}

/** Jinja, Liquid and the MkDocs include plugins: `{% include "file" %}` and `{!file!}`. */
export function templateIncludes(page: string, text: string): Include[] {
  const pattern =
    /\{%-?\s*include(?:-markdown|_relative|_cached)?\s+["']?([^\s"'%{]+)(?![^\s"'%])[^%]{0,500}%\}|\{!>? *([^\s!]+) *!\}/g;
  return [...text.matchAll(pattern)].map((match) => {
    const written = match[1] ?? match[2] ?? "";
    const [start, end] = ["start", "end"].map((key) =>
      new RegExp(`\\s${key}=["']([^"']+)`).exec(match[0])?.[1]?.replaceAll("\\n", "\n"),
    );
    const select = (source: string): string | undefined => {
      // The plugin only warns of a delimiter that is not there.
      const rest = start && source.includes(start) ? source.slice(source.indexOf(start) + start.length) : source;
      return end ? rest.split(end)[0] : rest;
    };
    const candidates = fromAnyRoot(page, written, ["", "_includes", "includes"]);
    return { syntax: "template", ...spanOf(match), written, candidates, select };
  });
}

/** `[text](file ':include')`, for Markdown and code. Its fragment lies between two `/// [name]` lines. */
export function docsifyIncludes(page: string, text: string): Include[] {
  return [...text.matchAll(/\[[^[\]\n]{0,200}\]\(([^\s:()]{1,300}) +["'](:include[^"'\n]{0,200})["']\)/g)].flatMap(
    (match) => {
      const [, written = "", options = ""] = match;
      const part = /:fragment=(\S+)/.exec(options)?.[1];
      const isMarker = (line: string): boolean => /(?:\/{3}|#{3}) *\[([^\]]+)\]/.exec(line)?.[1] === part;
      return {
        syntax: "docsify",
        ...spanOf(match),
        written,
        candidates: fromAnyRoot(page, written),
        codeLanguage: /\.(md|markdown)$/.test(written) && !options.includes(":type=code") ? undefined : "",
        part,
        select: (source) => (part ? between(source, isMarker, isMarker) : source),
      };
    },
  );
}
