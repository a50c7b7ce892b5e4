import { slug } from "github-slugger";
import type { Heading } from "../markdown/page.js";

export { slug as githubSlug };

/** Numbers the repeats of an id: by default `a`, `a-1`, `a-2`. */
export function numbered(ids: string[], separator = "-", first = 1): string[] {
  const next = new Map<string, number>();
  return ids.map((id) => {
    let unique = id;
    while (next.has(unique)) {
      const count = next.get(id) ?? first;
      next.set(id, count + 1);
      unique = `${id}${separator}${count}`;
    }
    next.set(unique, first);
    return unique;
  });
}

/** The ids of the Markdown headings, where an explicit id takes the place of the generated one. */
export function headingIds(
  headings: Heading[],
  slugOf: (text: string) => string,
  separator = "-",
  first = 1,
): string[] {
  const ids = headings.filter(({ form }) => form !== "html").map(({ id, text }) => id ?? slugOf(text));
  return numbered(ids, separator, first);
}

/** Typographic dashes, which some generators put in before they make a slug. */
export function withSmartDashes(text: string): string {
  return text.replace(/-{2,3}/g, "–");
}
