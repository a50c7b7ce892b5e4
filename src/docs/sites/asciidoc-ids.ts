import type { Page } from "../markdown/page.js";
import type { Outline } from "./site.js";
import { headingIds } from "./slugs.js";

/** What the sections of a page start with and are joined by. Each has several values where the build is not known. */
export interface IdStyle {
  prefixes: string[];
  separators: string[];
}

/** Asciidoctor's own style, and the one of GitHub and of most sites. */
export const ANY_STYLE: IdStyle = { prefixes: ["_", ""], separators: ["_", "-"] };

function attributeOf({ elements }: Page, key: string): string[] {
  return elements.flatMap(({ name, attributes }) =>
    name === ":" && attributes.key === key ? (attributes.value ?? "") : [],
  );
}

/** The ids of a page, and the titles that a reference may use in their place. */
export function asciidocIds({ parts, headings }: Outline, style: IdStyle): string[] {
  const own = (key: string, others: string[]): string[] => [
    ...new Set([...parts.flatMap((part) => attributeOf(part, key)), ...others]),
  ];
  const generated = own("idprefix", style.prefixes).flatMap((prefix) =>
    own("idseparator", style.separators).flatMap((separator) =>
      headingIds(headings, (text) => sectionId(text, prefix, separator), separator, 2),
    ),
  );
  return [
    ...parts.flatMap(({ labels }) => labels),
    ...generated,
    ...parts.flatMap(({ names }) => names.filter((name) => /[\sA-Z]/.test(name))),
  ];
}

export function whyMoreIds({ headings, elements }: Page, text: string): string | undefined {
  if (
    headings.some((heading) => !heading.id && /\{[\w-]+\}/.test(heading.text)) ||
    /(\[\[|\[#|\bid=["']?)[\w-]*\{/.test(text)
  )
    return "an attribute is part of an id";
  if (elements.some(({ name }) => name === "include")) return "one of its includes depends on the build";
  const macro = /^(?!image|video|audio|toc|include|ifn?def|ifeval|endif)([\w-]+)::\S*\[/m.exec(text)?.[1];
  return macro && `the macro ${macro} may add anchors`;
}

function sectionId(title: string, prefix: string, separator: string): string {
  const words = title
    .toLowerCase()
    .replace(/ -- |(?<=\w)--(?=\w)|\.\.\.|\((c|r|tm)\)|[-=]>|<[-=]/g, "")
    .replace(/(?<![\p{L}\p{N}])_(\S(?:.*?\S)?)_(?![\p{L}\p{N}])/gu, "$1")
    .replace(/[^\p{L}\p{N}\p{M}_ .-]/gu, "");
  const joined = (prefix + words).replace(separator === "_" ? /[ ._-]+/g : /[ .-]+/g, separator);
  const trimmed = separator !== "" && joined.endsWith(separator) ? joined.slice(0, -1) : joined;
  return prefix === "" && separator !== "" && trimmed.startsWith(separator) ? trimmed.slice(1) : trimmed;
}
