import type { Include } from "../includes/include.js";
import type { Heading, Link, Page, Syntax } from "../markdown/page.js";
import type { Tree } from "../tree.js";

/** Where a link leads. `unknown` is for what cannot be told without building the site. */
export type Target =
  | { kind: "page"; path: string }
  | { kind: "other"; path?: string }
  | { kind: "missing"; suggestion?: string; hint?: string }
  | { kind: "unknown"; why: string };

export interface NavEntry {
  /** The labels of the groups that hold it, outermost first. */
  groups: string[];
  written: string;
  file: string;
  line: number;
  target: Target;
}

/** A page with all that it includes. */
export interface Outline {
  /** The page first. */
  parts: Page[];
  headings: Heading[];
  /** Why a part is missing, if one is. */
  whyUnread?: string;
}

/** The parsed pages, for a generator whose links depend on what other pages hold. */
export interface Reader {
  /** A page with all that it includes; undefined when it cannot be read. */
  outlineOf(file: string): Outline | undefined;
  /** The files that include this one, at any depth. */
  hostsOf(file: string): string[];
}

/** What one generator makes of one folder. */
export interface Site {
  generator: string;
  config?: string;
  /** What went wrong when its config was read. Its links are then not checked. */
  failure?: string;
  /** The folder of its pages; "" is the root. */
  content: string;
  /** The files that get a URL of their own. */
  pages: string[];
  /** Files that it reads only as part of a page, or not at all. */
  partials: string[];
  /** By page, a sentence on why a production build leaves it out. */
  withheld?: ReadonlyMap<string, string>;
  syntax(file: string): Syntax;
  /** Whether it reads MDX 1, which allows much that later versions reject. */
  hasOldMdx?: boolean;
  /** The include syntax that it knows, beside imports in MDX. */
  includes?: Include["syntax"];
  /** Why an included file that is not there may be there at build time. */
  whyMoreIncludes?(include: Include): string | undefined;
  /** The links that only this generator sees, such as those in front matter. */
  moreLinks?(page: Page): Link[];
  /** The link as others would write it, with its anchor after a `#`. */
  respell?(link: Link): Link;
  /** `url` is decoded and not empty, and has neither query nor fragment. */
  resolve(from: string, url: string, kind: Link["kind"], reader: Reader): Target;
  /** The ids that it makes from headings and components. */
  anchors(outline: Outline): Iterable<string>;
  /** Why a page may have more ids than `anchors` gives. */
  whyMoreAnchors?(part: Page): string | undefined;
  /** Other ids that a fragment also reaches. */
  spellings?(fragment: string): string[];
  /** Where its slug rules are not public: what two spellings of one anchor have in common. */
  anchorKey?(id: string): string;
  /** Whether a bare `#fragment` names a place on another page. */
  hasLabel?(fragment: string, reader: Reader): boolean;
  /** A sentence on why a heading has no anchor. */
  anchorHint?(page: Page, fragment: string): string | undefined;
  navigation: NavEntry[];
  /** Files whose links are the navigation. */
  menus?: string[];
  /** The pages that readers reach without a link or an entry; or why that cannot be told. */
  entryPages: string[] | { why: string };
}

/** A site whose config has been found, but not yet read. */
export interface FoundSite {
  config: string;
  open(): Site;
}

export type Generator = (tree: Tree) => FoundSite[];

export const OTHER: Target = { kind: "other" };

export function unknown(why: string): Target {
  return { kind: "unknown", why };
}

export function isMarkdown(file: string): boolean {
  return /\.(md|mdx|markdown|mdoc)$/i.test(file);
}

/** The names of a script, in each language and module format. */
export function scriptNames(stem: string): string[] {
  return ["js", "mjs", "cjs", "ts", "mts"].map((extension) => `${stem}.${extension}`);
}

export function withoutExtension(file: string): string {
  return file.replace(/\.\w+$/, "");
}

export function syntaxByExtension(file: string): Syntax {
  if (/\.(rst|rest)$/i.test(file)) return "rst";
  if (/\.(adoc|asciidoc)$/i.test(file)) return "asciidoc";
  return file.endsWith(".mdx") ? "mdx" : "markdown";
}

/** Finds the first line, outside comments, that has a value as a whole word. For formats whose parser gives no places. */
export function valueLines(text: string): (value: string) => number {
  const lines = new Map<string, number>();
  text.split("\n").forEach((line, at) => {
    if (/^\s*(#|\/\/)/.test(line)) return;
    for (const [, quoted, bare] of line.matchAll(/["']([^"']+)["']|(?:^\s*-|:) ([^\s"':][^:]*)$/g)) {
      const value = quoted ?? bare?.split(" #")[0]?.trim() ?? "";
      if (!lines.has(value)) lines.set(value, at + 1);
    }
  });
  return (value) => lines.get(value) ?? 1;
}

/** A component that is not in `plain` is code that we do not run, and may render any id. */
export function unknownComponent(page: Page, text: string, plain: RegExp): string | undefined {
  const component = page.elements.find(
    ({ name }) =>
      /^[A-Z]/.test(name) &&
      !plain.test(name) &&
      !new RegExp(`^import\\s[^"';]*\\b${name.replace(/\W/g, ".")}\\b[^"';]*["'][^"'\\n]+\\.mdx?["']`, "m").test(text),
  );
  return component && `the component ${component.name} may add anchors`;
}
