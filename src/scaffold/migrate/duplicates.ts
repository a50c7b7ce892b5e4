import type { Span } from "../../docs/lines.js";
import type { Tree } from "../../docs/tree.js";
import { prose } from "../../reports/markdown-text.js";
import { linkTo } from "../navigation.js";
import { relink } from "./links.js";
import { type Heading, holds, outlineOf, spliced } from "./outline.js";

/** A shorter text is quicker to read again than to follow a link to. */
const LEAST_LENGTH = 200;

/** Equal for texts that say the same and link to the same, wherever they stand. */
export function essenceOf(tree: Tree, file: string, text: string): string {
  const placeOf = ({ path, fragment }: { path: string; fragment: string }) => ({
    path: path === file ? "" : path,
    fragment,
  });
  return relink(text, file, "", { tree, placeOf }).trim();
}

/** In `files`, each section that a page of `originals` or an earlier file has word for word becomes a link to that. */
export function linkDuplicates(tree: Tree, originals: string[], files: string[]): Map<string, string> {
  const seen = new Map<string, { file: string; heading: Heading }>();
  const edits = new Map<string, string>();
  for (const file of [...originals, ...files]) {
    const text = tree.text(file);
    const { headings, definitions, references, ids } = outlineOf(text);
    const splices = headings.flatMap((heading, at) => {
      const next = headings[at + 1];
      const body: Span = { start: heading.end, end: next?.start ?? text.length };
      // What these mean depends on the page that they are in.
      const isBound = [...definitions, ...references, ...ids].some((each) => holds(body, each));
      if (!heading.isTop || next?.isTop === false || isBound || body.end - body.start < LEAST_LENGTH) return [];
      const key = essenceOf(tree, file, text.slice(body.start, body.end));
      const first = seen.get(key);
      if (!first) seen.set(key, { file, heading });
      if (!first || first.file === file || originals.includes(file)) return [];
      const link = seeAlso(first.heading.text, `${linkTo(file, first.file)}#${first.heading.slug}`);
      return { ...body, text: next ? `${link}\n` : link };
    });
    if (splices.length > 0) edits.set(file, spliced(text, splices));
  }
  return edits;
}

/** What stands after a heading in place of its text. */
export function seeAlso(title: string, url: string): string {
  return `\n\nSee [${prose(title).trim()}](${url}).\n`;
}
