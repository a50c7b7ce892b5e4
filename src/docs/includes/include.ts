import path from "node:path";
import type { Span } from "../lines.js";

/** A place where a page takes in another file. */
export interface Include extends Span {
  syntax: "mdx" | "mkdocs" | "vitepress" | "mdbook" | "hugo" | "template" | "rst" | "asciidoc" | "docsify";
  /** The file as the page names it. */
  written: string;
  /** Where it may be in the repository, likeliest first. */
  candidates: string[];
  /** Set when the file is shown as code: its language, or "" to take that from the file's name. */
  codeLanguage?: string;
  /** Why the file may be elsewhere, or need not be there. */
  whyUnsure?: string;
  /** The name of the part that is shown, where it has one. */
  part?: string;
  /** The part of the file that is shown; undefined when the file has no such part. */
  select?(text: string): string | undefined;
}

export function besidePage(page: string, written: string): string {
  return path.posix.join(path.posix.dirname(page), written);
}

/** A path from a site's root, tried in every folder above the page, so that no config is needed. */
export function fromAnyRoot(page: string, written: string, subfolders = [""]): string[] {
  const candidates: string[] = [];
  for (let folder = path.posix.dirname(page); ; folder = path.posix.dirname(folder)) {
    candidates.push(...subfolders.map((subfolder) => path.posix.join(folder, subfolder, written)));
    if (folder === "." || folder === "/") return candidates;
  }
}

export function spanOf(match: RegExpExecArray): Span {
  return { start: match.index, end: match.index + match[0].length };
}

/** Lines `first` to `last`, counted from 1. An empty bound is open. */
export function lineRange(text: string, first: string | undefined, last: string | undefined): string {
  return text
    .split("\n")
    .slice(first ? Math.max(0, Number(first) - 1) : 0, last ? Number(last) : undefined)
    .join("\n");
}

/** The lines between two marker lines. Without an end marker it runs to the end of the text. */
export function between(
  text: string,
  isStart: (line: string) => boolean,
  isEnd: (line: string) => boolean,
): string | undefined {
  const lines = text.split("\n");
  const start = lines.findIndex(isStart);
  if (start < 0) return undefined;
  const end = lines.findIndex((line, at) => at > start && isEnd(line));
  return lines.slice(start + 1, end < 0 ? undefined : end).join("\n");
}
