import { plural } from "../common/text.js";
import { relativePath } from "../repos/paths.js";
import type { MappedPage } from "./mapping/index.js";

export function countsOf(pages: MappedPage[]): string {
  const files = new Set(pages.flatMap((page) => page.files.map(({ repo, path }) => `${repo.name}/${path}`)));
  return `${plural(pages.length, "page")}, ${plural(files.size, "source file")}`;
}

/** From the current folder, unless that is the longer way. */
export function shownPath(file: string): string {
  const relative = relativePath(process.cwd(), file);
  return relative.startsWith("../..") ? file : relative;
}
